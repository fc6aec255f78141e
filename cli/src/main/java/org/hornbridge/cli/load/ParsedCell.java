package org.hornbridge.cli.load;

import org.jspecify.annotations.Nullable;

/** The value of a cell in one {@link CellFormat}, with the reason why it is ambiguous, if it is. */
record ParsedCell(Object value, @Nullable Ambiguity ambiguity) {}
