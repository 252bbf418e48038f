"""Speaking with a voice: the public `Voice`, and the methods that it can speak by."""
