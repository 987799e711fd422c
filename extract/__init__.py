"""The statistics: tables, tests, intervals, reconstruction and effects. No files, no Pydantic."""
