"""The built-in plugins. They come in through entry points and use only the public API."""
