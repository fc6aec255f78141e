package org.hornbridge.cli.load;

import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * A column of a file, and how to parse it.
 *
 * @param format null if the column is text
 * @param textReason why a column that looks like something else is text, or null
 */
record FileColumn(
    int index, String name, @Nullable CellFormatCandidate format, @Nullable String textReason) {
  Type type() {
    return format == null ? Type.TEXT : format.type();
  }
}
