"""Back-tests on the agency's database: their records, job and pages."""
