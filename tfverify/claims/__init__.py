"""Claims, verdicts and the runner. Nothing here knows a particular paper."""
