"""Option values to and from text and JSON, by their declared types."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from math import isfinite
from typing import TYPE_CHECKING, Any, Literal, TypeVar, get_args, get_origin

import attrs

from groomkit.contracts.options import OptionSpec, option_specs, refuse_unknown
from groomkit.errors import InputError, one_line
from groomkit.input_limits import whole_number
from groomkit.model.per_node import PerNode
from groomkit.model.series import Series
from groomkit.model.service import Service

if TYPE_CHECKING:
    from cattrs import Converter

T = TypeVar("T")
_TRUTH = dict.fromkeys(("true", "yes", "on", "1"), True) | dict.fromkeys(
    ("false", "no", "off", "0"), False
)
_EXPECTED = {int: "a whole number", float: "a number", Fraction: "a number", bool: "true or false"}


def _finite(value: Any, _type: Any = None) -> float:
    if not isfinite(number := float(value)):
        raise ValueError(value)
    return number


def _fraction(value: Any, _type: Any) -> Fraction:
    # Through text, so that 0.1 is a tenth; through float first, so that 1e999999999 is refused.
    if "/" not in str(value) and _finite(value) == 0:
        return Fraction(0)
    return Fraction(str(value))


def _series(value: Any, _type: Any) -> Series:
    if isinstance(value, Series):
        return value
    return Series(value["nodes"], value["circuits"], value["labels"])


def service_from_json(value: Any, _type: Any = None) -> Service:
    if isinstance(value, Service):
        return value
    fields = {key: text for key, text in value.items() if text is not None}
    quantity = whole_number(fields.pop("quantity", 1), "a quantity")
    remarks = tuple((str(header), str(text)) for header, text in fields.pop("remarks", ()))
    texts = {key: str(text) for key, text in fields.items()}
    return Service(quantity=quantity, remarks=remarks, **texts)


def service_to_json(service: Service) -> dict[str, Any]:
    return attrs.asdict(service, filter=lambda field, value: value is not None and bool(field.eq))


@cache
def _converter() -> "Converter":
    from cattrs.preconf.json import make_converter

    converter = make_converter(detailed_validation=False)
    converter.register_structure_hook(int, lambda value, _: int(str(value)))
    converter.register_structure_hook(float, _finite)
    converter.register_structure_hook(bool, lambda value, _: _TRUTH[str(value).lower()])
    converter.register_structure_hook(Fraction, _fraction)
    converter.register_unstructure_hook(Fraction, str)
    converter.register_structure_hook(PerNode, lambda value, _: PerNode.parse(value))
    converter.register_unstructure_hook(PerNode, PerNode.to_json)
    converter.register_structure_hook(Series, _series)
    converter.register_unstructure_hook(
        Series,
        lambda s: {"nodes": [*s.nodes], "labels": [*s.labels], "circuits": s.circuits.tolist()},
    )
    converter.register_structure_hook(Service, service_from_json)
    converter.register_unstructure_hook(Service, service_to_json)
    return converter


def _without_none(kind: Any) -> Any:
    others = [part for part in get_args(kind) if part is not type(None)]
    return others[0] if len(others) == 1 and len(get_args(kind)) == 2 else kind


def converted(spec: OptionSpec, value: Any) -> Any:
    if value is None and type(None) in get_args(spec.type):
        return None
    kind = _without_none(spec.type)
    if spec.repeats and kind is not PerNode and isinstance(value, str | int):
        value = [value]
    try:
        if spec.field.converter is not None and kind is not PerNode and not spec.from_files:
            return value
        return _converter().structure(value, kind)
    except InputError:
        raise
    except Exception:  # cattrs raises whatever the type's own constructor does
        expected = _EXPECTED.get(kind, f"a value of type {getattr(kind, '__name__', kind)}")
        if get_origin(kind) is Literal:
            expected = "one of " + ", ".join(map(str, get_args(kind)))
        raise InputError(f"must be {expected}, not {value!r:.40}") from None


def build(owner: type[T], name: str, values: Mapping[str, Any]) -> T:
    """An instance of a plugin class from option values, which may be text or JSON."""
    specs = option_specs(owner)
    refuse_unknown(values, {spec.name for spec in specs})
    arguments: dict[str, Any] = {}
    for spec in specs:
        if spec.name in values:
            try:
                value = arguments[spec.field.alias or spec.name] = converted(
                    spec, values[spec.name]
                )
                if spec.field.validator is not None and spec.field.converter is None:
                    spec.field.validator(None, spec.field, value)
            except AttributeError:
                pass  # a validator that looks at the instance runs when there is one
            except (InputError, ValueError, TypeError) as error:
                raise InputError(f"{spec.spelling} of {name}: {error.args[0]}") from None
        elif spec.required:
            wanted = "traffic files" if spec.from_files else spec.spelling
            raise InputError(f"{name} needs {wanted}" + (f": {spec.help}" if spec.help else ""))
    try:
        return owner(**arguments)
    except (ValueError, TypeError) as error:
        raise InputError(f"{name}: {one_line(error)}") from None


def option_values(plugin: object) -> dict[str, Any]:
    """A plugin's options as JSON, which `build` turns into an equal plugin."""
    return {
        spec.name: _converter().unstructure(getattr(plugin, spec.name))
        for spec in option_specs(type(plugin))
    }
