"""What each section of a report says about the evidence."""
