"""Results as plain text for a terminal. No decisions are made here."""
