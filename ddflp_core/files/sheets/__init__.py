"""Tables as people save them: in CSV, TSV or XLSX, among titles, notes and totals."""
