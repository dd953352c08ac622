"""The equipment list."""

from groomkit.model.design import Design
from groomkit.model.ring import Ring


def equipment_rows(ring: Ring, design: Design) -> list[list[object]]:
    """A header, then each node with its ADMs and the wavelengths that they are on."""
    rows: list[list[object]] = [["node", "adms", "tunable_adms", "wavelengths"]]
    for node, name in enumerate(ring.nodes):
        numbers = [
            str(number) for number, members in enumerate(design.wavelengths, 1) if node in members
        ]
        # Spaces only: a spreadsheet takes "1,2" for a number and "1-2" for a date.
        rows.append(
            [
                name,
                design.adms_at(node),
                design.adms_at(node) - len(numbers),
                " ".join(f"λ{n}" for n in numbers),
            ]
        )
    return rows


def grid_rows(ring: Ring, design: Design) -> list[list[object]]:
    """A header, then for each node 1 or 0 on each wavelength."""
    header: list[object] = [
        "node",
        *(f"wavelength {n}" for n in range(1, len(design.wavelengths) + 1)),
    ]
    return [
        header,
        *(
            [name, *map(int, column)]
            for name, column in zip(ring.nodes, design.grid(ring.size).T, strict=True)
        ),
    ]
