"""The strategies that apply to every traffic class."""
