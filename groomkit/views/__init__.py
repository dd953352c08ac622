"""Results as terminal text, pages, plots and sheets. No decisions are made here."""
