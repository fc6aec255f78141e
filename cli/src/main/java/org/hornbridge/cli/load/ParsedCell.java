package org.hornbridge.cli.load;

import org.jspecify.annotations.Nullable;

/** What a text means in one {@link CellFormat}, and why it may not be meant so. */
record ParsedCell(Object value, @Nullable Ambiguity doubt) {}
