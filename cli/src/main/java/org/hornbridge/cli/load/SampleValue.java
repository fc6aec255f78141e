package org.hornbridge.cli.load;

/** A value and its line, kept to be shown in a message. */
record SampleValue(long line, String text) {}
