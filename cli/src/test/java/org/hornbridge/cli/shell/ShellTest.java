package org.hornbridge.cli.shell;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.PrintWriter;
import java.io.StringReader;
import java.io.StringWriter;
import java.sql.Connection;
import java.sql.DriverManager;
import org.hornbridge.jdbc.HornbridgeConnection;
import org.junit.jupiter.api.Test;

class ShellTest {
  @Test
  void remembersListsDropsAndSavesRules() throws Exception {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    try (Connection connection = DriverManager.getConnection("jdbc:datalog:")) {
      boolean clean =
          Shell.readPipe(
              new BufferedReader(
                  new StringReader(
                      """
          \\format csv
          CREATE TABLE edge (src INT, dst INT)
            AS VALUES (1, 2), (2, 3);
          path(A, B) :- edge(A, B).
          broken(X) :- missing(X).
          path(A, C) :-
            path(A, B), edge(B, C).
          path(1, To)?
          \\drop broken
          \\rules
          \\save paths
          SELECT COUNT(*) AS n FROM path;
          """)),
              new InputInterpreter(
                  connection, new PrintWriter(out), new PrintWriter(err, true), false));
      assertThat(clean).as(err.toString()).isTrue();
      NameCompleter completer =
          new NameCompleter(((HornbridgeConnection) connection).session(), new RememberedRules());
      assertThat(completer.names("?- pa", 5)).containsExactly("edge", "path");
      assertThat(completer.names("?- edge(s", 9)).containsExactly("dst: ", "src: ");
    }
    assertThat(out.toString())
        .isEqualTo(
            "To\n2\n3\n1  path(A, B) :- edge(A, B).\n2  path(A, C) :-\n     path(A, B), edge(B, C).\nN\n3\n");
  }
}
