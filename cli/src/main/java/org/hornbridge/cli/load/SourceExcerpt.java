package org.hornbridge.cli.load;

/** A value and its line, kept to be shown in a message. */
record SourceExcerpt(long line, String text) {}
