"""What users are told beside a result: notices, verdicts, warnings and errors."""
