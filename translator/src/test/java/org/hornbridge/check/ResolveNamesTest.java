package org.hornbridge.check;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.translator.TestPrograms.advice;
import static org.hornbridge.translator.TestPrograms.assertRules;
import static org.hornbridge.translator.TestPrograms.check;
import static org.hornbridge.translator.TestPrograms.definition;
import static org.hornbridge.translator.TestPrograms.errors;
import static org.hornbridge.translator.TestPrograms.names;
import static org.hornbridge.translator.TestPrograms.parse;

import java.util.List;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.translator.InMemoryCatalog;
import org.hornbridge.translator.TestPrograms;
import org.hornbridge.value.Type;
import org.junit.jupiter.api.Test;

class ResolveNamesTest {
  @Test
  void matchesLabelledArgumentsWithColumns() {
    assertRules(check("?- road(km: K, src: 1).").strata(), "<query 1>(K) :- road(1, _, K).");
  }

  @Test
  void ignoresCaseUnlessANameIsQuoted() {
    assertThat(errors("?- eDGE(X, Y).")).isEmpty();
    assertThat(errors("?- `EDGE`(X, Y)."))
        .containsExactly("UNKNOWN_RELATION [`EDGE`] no rule, table or view is named `EDGE`");
  }

  @Test
  void rulesHideATableUnlessItsSchemaIsGiven() {
    Diagnostics diagnostics = new Diagnostics();
    CheckedProgram program =
        Checker.check(
            parse("blocked(\"x\"). ?- blocked(A), public.blocked(B)."),
            new InMemoryCatalog(),
            List.of(),
            diagnostics);
    assertThat(definition(program, "<query 1>").types()).containsExactly(Type.TEXT, Type.INTEGER);
    assertThat(diagnostics.warnings())
        .map(TestPrograms::describe)
        .containsExactly("WARNING [blocked] these rules hide the table blocked for this statement");
  }

  @Test
  void suggestsANearbyTableOrRelation() {
    assertThat(advice("?- persn(X, _, _).")).isEqualTo("Did you mean person?");
    assertThat(advice("ancestor(1). ?- ancester(X).")).isEqualTo("Did you mean ancestor?");
  }

  @Test
  void reportsEveryUnknownName() {
    assertThat(errors("?- foo(X), not bar(X)."))
        .containsExactly(
            "UNKNOWN_RELATION [foo] no rule, table or view is named foo",
            "UNKNOWN_RELATION [bar] no rule, table or view is named bar");
  }

  @Test
  void readsAnAtomAsAFunctionOnlyIfNoRelationHasItsName() {
    String query = "?- person(_, N, _), not contains(N, \"a\").";
    assertThat(names(check(query).strata())).containsExactly("<query 1>");
    assertThat(names(check("contains(\"b\", \"a\"). " + query).strata()))
        .containsExactly("contains", "<query 1>");
  }

  @Test
  void asksTheCatalogForTheColumnsOfAnSqlQuery() {
    assertRules(check("?- sql($$SELECT 1 AS n$$, n: N).").strata(), "<query 1>(N) :- sql(N).");
  }

  @Test
  void refusesAnUnreadableColumnOnlyIfItIsUsed() {
    assertThat(errors("?- parcel(X, _).")).isEmpty();
    assertThat(errors("?- parcel(X, S)."))
        .containsExactly("UNSUPPORTED [S] rules cannot read parcel.shape, whose type is GEOMETRY");
  }
}
