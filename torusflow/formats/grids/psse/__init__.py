"""PSS/E's RAW and RAWX files."""
