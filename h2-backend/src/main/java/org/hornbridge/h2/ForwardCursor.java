package org.hornbridge.h2;

import java.util.Iterator;
import org.h2.index.Cursor;
import org.h2.message.DbException;
import org.h2.result.Row;
import org.h2.result.SearchRow;
import org.jspecify.annotations.Nullable;

/** An H2 cursor that only moves forward. */
abstract class ForwardCursor implements Cursor {
  private @Nullable Row current;

  static Cursor of(Iterator<Row> rows) {
    return new ForwardCursor() {
      @Override
      @Nullable Row fetch() {
        return rows.hasNext() ? rows.next() : null;
      }
    };
  }

  /** The next row, or null after the last. */
  abstract @Nullable Row fetch();

  @Override
  public final @Nullable Row get() {
    return current;
  }

  @Override
  public final @Nullable SearchRow getSearchRow() {
    return current;
  }

  @Override
  public final boolean next() {
    current = fetch();
    return current != null;
  }

  @Override
  public final boolean previous() {
    throw DbException.getUnsupportedException("previous");
  }
}
