package org.hornbridge.value;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A value made of a tag and fields. It represents a record (with an empty tag), a branch of an
 * algebraic data type, or a symbol that must differ from text (with no fields). The hash code is
 * cached, so that a deeply nested record costs no more to look up than a flat one.
 */
public final class CompoundValue {
  private final String tag;
  private final List<@Nullable Object> fields;
  private final int hash;

  public CompoundValue(String tag, List<?> fields) {
    this.tag = tag;
    this.fields = Values.list(fields);
    int mixed = tag.hashCode();
    for (Object field : fields) {
      mixed = Integer.rotateLeft((mixed + Objects.hashCode(field)) * 0x9E3779B9, 15);
    }
    this.hash = mixed;
  }

  public String tag() {
    return tag;
  }

  public List<@Nullable Object> fields() {
    return fields;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof CompoundValue that
            && hash == that.hash
            && tag.equals(that.tag)
            && fields.equals(that.fields));
  }

  @Override
  public int hashCode() {
    return hash;
  }

  @Override
  public String toString() {
    return tag + fields;
  }
}
