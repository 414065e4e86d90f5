"""Containers that several kinds of model come in: XML, zip files and spreadsheets."""
