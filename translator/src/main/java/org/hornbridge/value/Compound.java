package org.hornbridge.value;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A value made of a tag and fields: a record, a branch of an algebraic data type, or, with no
 * fields, a symbol that must stay apart from text.
 */
public record Compound(String tag, List<@Nullable Object> fields) {
  public Compound {
    fields = Values.list(fields);
  }
}
