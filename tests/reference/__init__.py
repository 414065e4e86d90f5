"""Independent implementations that the tests compare the product with. They import nothing from it."""
