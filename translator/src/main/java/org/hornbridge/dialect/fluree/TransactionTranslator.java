package org.hornbridge.dialect.fluree;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.function.Overload;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.program.Literal;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Program;
import org.hornbridge.program.Query;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;
import org.hornbridge.value.Type;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/**
 * Translates a statement that deletes and inserts triples, once for each solution of its where
 * clause if it has one.
 */
final class TransactionTranslator {
  private static final ScalarFunction BLANK_NODE_ID =
      ScalarFunction.of(
          "rdf_blank",
          types ->
              Overload.of("rdf_blank", types, Type.TEXT, arguments -> blankNodeId(arguments.all()))
                  .takingNull());

  private TransactionTranslator() {}

  /** Returns null if the statement writes nothing. */
  static @Nullable Program of(
      SpannedJson statement, LedgerMetadata ledger, ParseContext parseContext) {
    statement.checkKeys("@context", "where", "delete", "insert");
    JsonLdContext context = JsonLdContext.EMPTY.extendedBy(statement);
    InferredGraph graph =
        new InferredGraph(ledger.hasTable(), List.of(), List.of(), context, parseContext);
    boolean unconditional = statement.get("where") == null;
    WhereTranslator where = new WhereTranslator(statement.get("where"), context, graph, false);
    String run = UUID.randomUUID().toString();
    List<Rule> rules = new ArrayList<>();
    Map<Boolean, Query> queries = new TreeMap<>();
    for (boolean inserts : List.of(false, true)) {
      SpannedJson templates = statement.get(inserts ? "insert" : "delete");
      List<RdfTerms.Triple> triples =
          templates == null
              ? List.of()
              : TriplePatterns.of(
                  templates,
                  context,
                  !unconditional || !inserts,
                  (label, span) -> {
                    if (!inserts) {
                      throw new DatalogException(
                          ErrorKind.BAD_STATEMENT,
                          span,
                          "a node to delete from needs an @id",
                          null);
                    }
                    // Each execution needs fresh blank nodes, so the program cannot be reused.
                    parseContext.singleUse().set(true);
                    return unconditional
                        ? Term.Constant.of(blankNodeId(List.of(run, label)), span)
                        : new Term.Call(
                            BLANK_NODE_ID,
                            Stream.concat(
                                    Stream.of(Term.Constant.of(run + label, span)),
                                    where.variables().stream()
                                        .map(name -> where.require(name, span))
                                        .flatMap(
                                            value -> Stream.of(value.text(), value.datatype())))
                                .toList(),
                            span);
                  });
      if (templates != null && triples.isEmpty() && !templates.items().isEmpty()) {
        throw templates.error(
            "a node needs a property to "
                + (inserts
                    ? "insert"
                    : "delete. Match its triples with where, as in {\"@id\": \"ex:a\", \"?p\": \"?o\"}"));
      }
      for (RdfTerms.Triple template : triples) {
        Rule row = row(template, inserts, where);
        if (inserts && ReasoningSettings.isRule(template)) {
          // Validate the rule now, since an invalid stored rule would fail every later query.
          new InferredGraph(
                  false,
                  List.of(),
                  List.of(ReasoningSettings.storedRule(template)),
                  context,
                  parseContext)
              .derivedProperties();
        }
        if (inserts || ledger.hasTable()) {
          rules.add(row);
          queries.computeIfAbsent(inserts, same -> RdfTerms.TABLE.writeQuery(inserts, row));
        }
        ledger.recordWrite(template, inserts, unconditional);
      }
    }
    return rules.isEmpty()
        ? null
        : graph.program(List.of(), rules, List.copyOf(queries.values()), Map.of(), null);
  }

  /** A delete omits the list index, so that it also matches a value in a list. */
  private static Rule row(RdfTerms.Triple template, boolean inserts, WhereTranslator where) {
    List<Literal> body = new ArrayList<>(where.literals());
    RdfTerms.Triple triple = where.instantiate(template, body);
    List<Term> terms =
        List.of(
            triple.subject().text(),
            triple.predicate().text(),
            triple.object().text(),
            triple.object().datatype(),
            Term.Constant.of(triple.index(), triple.span()));
    return InferredGraph.rule(
        RelationName.Named.internal("write " + inserts, triple.span()),
        terms.subList(0, inserts ? 5 : 4),
        body,
        triple.span());
  }

  private static String blankNodeId(List<?> parts) {
    return RdfTerms.STORED_BLANK_PREFIX
        + UUID.nameUUIDFromBytes(ValueText.literal(parts).getBytes(UTF_8));
  }
}
