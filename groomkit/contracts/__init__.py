"""What plugins provide, and what they are given.

Contracts are base classes, so that one can gain a method with a default and break no plugin.
"""
