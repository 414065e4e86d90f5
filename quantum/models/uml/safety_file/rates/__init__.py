"""The rates table: named values from a workbook or CSV file, as people save them."""
