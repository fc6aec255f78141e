package org.hornbridge.h2;

import org.h2.engine.Database;
import org.h2.engine.SessionLocal;
import org.h2.message.DbException;
import org.h2.value.CompareMode;
import org.h2.value.DataType;
import org.h2.value.TypeInfo;
import org.h2.value.Value;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.jspecify.annotations.Nullable;

/** Converts the value that H2 searches a column for to a key that rules can use. */
final class SearchKey {
  /** The two cases in which there is no key. */
  enum Absent {
    /** H2 compares this value in a way of its own, so the rules must not be restricted by it. */
    UNUSABLE,
    /** No value of the column can equal it. */
    NO_MATCH
  }

  private SearchKey() {}

  /** Whether H2 and rules agree on which values of a column are equal. */
  static boolean isSupported(Database database, TypeInfo declared, Type type) {
    return switch (type.kind()) {
      case ANY, NULL, LIST, TIME_TZ -> false;
      case CHAR, VARCHAR ->
          declared.getValueType() != Value.VARCHAR_IGNORECASE
              && database.getCompareMode().getName().equals(CompareMode.OFF)
              && !database.getMode().treatEmptyStringsAsNull;
      default -> true;
    };
  }

  /**
   * The only value of a supported column that H2 could find equal to {@code key}, or an {@link
   * Absent}. H2 tests each row again, so the two need not really be equal.
   */
  static @Nullable Object of(Value key, TypeInfo declared, Type type, SessionLocal session) {
    if (key.getValueType() == Value.NULL) {
      return null;
    }
    if (key.getValueType() == Value.INTEGER && type.kind().isInteger()) {
      return key.getLong();
    }
    if (!hasOneCandidate(key.getValueType(), declared.getValueType())) {
      return Absent.UNUSABLE;
    }
    try {
      // Converting to an exact number or to CHAR gives the value the column's own scale or padding.
      boolean exact =
          DataType.isNumericType(declared.getValueType()) || type.kind() == TypeKind.CHAR;
      return H2Types.fromH2(
          exact ? key.castTo(declared, session) : key.convertTo(declared, session), type, session);
    } catch (DbException e) {
      if (DataType.isCharacterStringType(key.getValueType())) {
        // Over a table, comparing a text that cannot be converted is an error too.
        key.convertTo(TypeInfo.getHigherType(declared, key.getType()), session);
      }
      return Absent.NO_MATCH;
    } catch (DatalogException e) {
      return Absent.NO_MATCH;
    }
  }

  /** Whether no two values of a column become equal when H2 converts them for this comparison. */
  private static boolean hasOneCandidate(int key, int column) {
    return key == column
        || key == Value.VARCHAR
        || (DataType.isNumericType(key) && DataType.isNumericType(column))
        || (DataType.isBinaryStringType(key) && column == Value.VARBINARY)
        || ((key == Value.DATE || key == Value.TIMESTAMP)
            && (column == Value.DATE || column == Value.TIMESTAMP || column == Value.TIMESTAMP_TZ));
  }
}
