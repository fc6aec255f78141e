package org.hornbridge.reliability;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;

/** Runs one of the long checks, and prints its figures. */
public final class Reliability {
  private Reliability() {}

  public static void main(String[] arguments) throws Exception {
    String more = arguments.length > 1 ? arguments[1] : "";
    switch (arguments.length == 0 ? "" : arguments[0]) {
      case "kill", "commits" -> {
        Path folder = Files.createTempDirectory("hornbridge-reliability");
        if (arguments[0].equals("commits")) {
          CommitCostCheck.print(folder);
        } else {
          System.out.println(new CrashCheck(folder, more).run(Integer.getInteger("kills", 200)));
        }
        MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
      }
      case "scale" -> scale(more);
      case "limits" -> System.exit(ChildJvm.run(LimitCheck.class, List.of(LimitCheck.HEAP)));
      case "leaks" ->
          System.exit(ChildJvm.run(LeakCheck.class, LeakCheck.OPTIONS, "100000", "10000"));
      default ->
          throw new IllegalArgumentException(
              "usage: testing/reliability/run kill [;SETTING...] | commits | fuzz [PARSER...] | scale [SHAPE] | limits | leaks");
    }
  }

  private static void scale(String only) throws SQLException {
    System.out.println(
        "| program | size | s | time for each part, over that at a fifth of the size |\n|---|---|---|---|");
    for (LargeProgram program : LargeProgram.ALL) {
      if (program.name().matches(".*" + only + ".*")) {
        double small = Double.MAX_VALUE;
        for (int i = 0; i < 3; i++) {
          small = Math.min(small, program.run(program.size() / 5));
        }
        double large = program.run(program.size());
        System.out.printf(
            Locale.ROOT,
            "| %s | %,d | %.2f | %.1f |%n",
            program.name(),
            program.size(),
            large,
            large / small / 5);
      }
    }
  }
}
