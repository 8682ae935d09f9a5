"""Any table as people save it: CSV, TSV, a workbook or a DataFrame."""
