"""Transformer temperatures, ageing and permissible overload."""
