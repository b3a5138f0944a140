"""What can be trusted about a sympy expression: its domain, value, sign and closed form."""
