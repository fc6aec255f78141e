package org.hornbridge.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.sql.SQLException;
import java.util.stream.Stream;
import org.hornbridge.cli.Main;
import org.junit.jupiter.api.Test;

/** Runs each example as the README does. The figures were worked out from the tables. */
class ExamplesTest {
  private static String run(String... files) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int status =
        Main.run(
            out,
            err,
            Stream.concat(Stream.of("run", "--format", "csv"), Stream.of(files))
                .toArray(String[]::new));
    assertThat(err.toString(UTF_8)).isEmpty();
    assertThat(status).isZero();
    return out.toString(UTF_8);
  }

  @Test
  void orgChart() {
    assertThat(run("org-chart/tables.sql", "org-chart/teams.dl"))
        .isEqualTo(
            """
        Name,Size,Payroll
        Amara,6,32200.50
        Bruno,3,14200.50
        Chiyo,1,4000.00
        Dmitri,1,4000.00
        """);
  }

  @Test
  void billOfMaterials() {
    assertThat(run("bill-of-materials/tables.sql", "bill-of-materials/costs.dl"))
        .isEqualTo(
            """
        Part,Count,Cost
        frame,1,120.00
        rim,2,37.00
        spoke,64,25.60
        bearing,4,9.00
        bolt,8,0.80

        Days
        33
        """);
  }

  @Test
  void sqlReport() {
    assertThat(run("org-chart/tables.sql", "org-chart/report.sql"))
        .isEqualTo(
            """
      NAME,PEOPLE,TOP_PAY,PLACE
      Amara,6,7000.00,1
      Bruno,3,5200.50,2
      Chiyo,1,4000.00,3
      Dmitri,1,4000.00,3
      """);
  }

  @Test
  void accessControl() throws SQLException {
    try (AccessControl access = new AccessControl("jdbc:datalog:h2:mem:access")) {
      access.change(
          "+member(ida, interns). +member(interns, staff). +inside(plan, shared). +inside(pay, shared). +permit(staff, shared, true).");
      assertThat(access.mayOpen("ida", "pay")).isTrue();
      access.change("INSERT INTO permit VALUES ('interns', 'pay', FALSE)");
      assertThat(access.mayOpen("ida", "pay")).isFalse();
      assertThat(access.mayOpen("ida", "plan")).isTrue();
      assertThat(access.mayOpen("stranger", "plan")).isFalse();
    }
  }

  @Test
  void otherDialects() {
    assertThat(run("rivers/rivers.rkt").lines())
        .containsExactlyInAnyOrder("X", "spring", "brook", "", "X", "brook");
    assertThat(run("boat-yard/tables.sql", "boat-yard/berths.dh")).isEqualTo("name\nB\n");
    assertThat(run("kennel/dogs.json", "kennel/lineage.json")).isEqualTo("old\nk:duke\n");
  }
}
