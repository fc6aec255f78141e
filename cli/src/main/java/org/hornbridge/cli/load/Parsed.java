package org.hornbridge.cli.load;

import org.jspecify.annotations.Nullable;

/** What a text means in one {@link Reading}, and why it may not be meant so. */
record Parsed(Object value, @Nullable Doubt doubt) {}
