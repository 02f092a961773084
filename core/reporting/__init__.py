"""What a run tells the user: messages, findings and the HTML report."""
