package org.hornbridge.dialect.dh;

import java.util.List;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.program.Program;
import org.hornbridge.program.Surroundings;

/** Reads the dh dialect. */
public final class DhFrontEnd {
  private DhFrontEnd() {}

  /** Whether a text begins as only this dialect does: as neither SQL nor another dialect. */
  public static boolean isDistinctive(CharSequence text) {
    return false;
  }

  /** Whether a text is a program and no SQL, for a connection that has chosen this dialect. */
  public static boolean claims(CharSequence text) {
    return isDistinctive(text);
  }

  /** The programs of a text, to be run in order. */
  public static List<Program> parse(Span text, Surroundings surroundings, Diagnostics diagnostics) {
    throw new DatalogException(Fault.UNSUPPORTED, "this version cannot read the dh dialect");
  }
}
