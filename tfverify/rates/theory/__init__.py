"""What the theorems state: symbolic exponents, and finite-sample bounds as numbers."""
