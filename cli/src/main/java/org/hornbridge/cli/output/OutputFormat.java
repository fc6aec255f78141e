package org.hornbridge.cli.output;

import java.io.IOException;
import java.io.PrintWriter;
import java.sql.SQLException;

/** The ways to print a result. */
public enum OutputFormat {
  TABLE,
  CSV,
  TSV,
  JSON,
  /** Graphviz's language, for proofs. */
  DOT;

  public ResultPrinter printer(PrintWriter out, boolean raw) {
    ResultPrinter printer =
        switch (this) {
          case TABLE -> new TablePrinter(out);
          case CSV -> new DelimitedPrinter(out, ',', raw);
          case TSV -> new DelimitedPrinter(out, '\t', raw);
          case JSON -> new JsonPrinter(out);
          case DOT ->
              rows -> {
                if (!ProofPrinter.isProof(rows)) {
                  throw new SQLException(
                      "the format dot is only for the result of EXPLAIN WHY", "42000");
                }
                ProofPrinter.read(rows).graph().forEach(line -> out.print(line + "\n"));
              };
        };
    return rows -> {
      printer.print(rows);
      if (out.checkError()) {
        throw new IOException("cannot write to standard output");
      }
    };
  }
}
