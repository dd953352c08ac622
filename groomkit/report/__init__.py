"""Pages, drawings and plots. No decisions are made here."""
