"""A plan as tables of text, a page, a picture and GIS files."""
