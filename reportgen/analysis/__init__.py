"""Each chapter's steps and rules: series and options in, frozen findings out, with no words or display."""
