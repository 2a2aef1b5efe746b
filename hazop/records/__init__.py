"""What studies and databanks share: members, versioned records and the change log."""
