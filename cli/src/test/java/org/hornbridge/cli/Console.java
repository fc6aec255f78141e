package org.hornbridge.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.stream.Stream;

/** What one run of the command line printed. */
record Console(int status, String out, String err) {
  static Console run(Object... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int status =
        Main.run(out, err, Stream.of(arguments).map(String::valueOf).toArray(String[]::new));
    return new Console(status, out.toString(UTF_8), err.toString(UTF_8));
  }
}
