package org.hornbridge.cli.output;

import java.io.IOException;
import java.io.PrintWriter;

/** The ways to print a result. */
public enum Format {
  TABLE,
  CSV,
  TSV,
  JSON;

  public Printer printer(PrintWriter out, boolean raw) {
    Printer printer =
        switch (this) {
          case TABLE -> new TablePrinter(out);
          case CSV -> new DelimitedPrinter(out, ',', raw);
          case TSV -> new DelimitedPrinter(out, '\t', raw);
          case JSON -> new JsonPrinter(out);
        };
    return rows -> {
      printer.print(rows);
      if (out.checkError()) {
        throw new IOException("cannot write to standard output");
      }
    };
  }
}
