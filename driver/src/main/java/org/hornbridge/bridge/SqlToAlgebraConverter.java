package org.hornbridge.bridge;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Iterables;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.avatica.util.Casing;
import org.apache.calcite.config.CalciteConnectionConfig;
import org.apache.calcite.config.CalciteConnectionProperty;
import org.apache.calcite.jdbc.CalciteSchema;
import org.apache.calcite.jdbc.JavaTypeFactoryImpl;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelOptCostImpl;
import org.apache.calcite.plan.RelOptTable;
import org.apache.calcite.plan.RelRule;
import org.apache.calcite.plan.hep.HepPlanner;
import org.apache.calcite.plan.hep.HepProgram;
import org.apache.calcite.prepare.CalciteCatalogReader;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.TableScan;
import org.apache.calcite.rel.rules.CoreRules;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexDynamicParam;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.schema.impl.AbstractTable;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.parser.SqlParseException;
import org.apache.calcite.sql.parser.SqlParser;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.apache.calcite.sql.validate.SqlConformance;
import org.apache.calcite.sql.validate.SqlConformanceEnum;
import org.apache.calcite.sql.validate.SqlDelegatingConformance;
import org.apache.calcite.sql.validate.SqlValidator;
import org.apache.calcite.sql.validate.SqlValidatorUtil;
import org.apache.calcite.sql2rel.SqlToRelConverter;
import org.apache.calcite.sql2rel.StandardConvertletTable;
import org.hornbridge.algebra.Column;
import org.hornbridge.algebra.RelNodes;
import org.hornbridge.algebra.RelTypes;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.lexer.StatementLexer;
import org.hornbridge.program.Term;
import org.hornbridge.session.IdentifierCasing;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.jspecify.annotations.Nullable;

/**
 * Uses Calcite to convert a statement's query to algebra, with its filters pushed down. Every table
 * is passed under a generated name, and every value that is compared for equality as a parameter.
 * Calcite therefore decides the structure, but never what a name or a value means.
 */
final class SqlToAlgebraConverter {
  private static final String PREFIX = "hornbridge$";
  private static final Set<String> BEFORE_OPERAND =
      Set.of("WHERE", "AND", "OR", "ON", "(", "HAVING");
  private static final Pattern ORDER_DEPENDENT = Pattern.compile("ROWNUM|@|NEXTVAL|RAND|RANDOM");

  /** Types that hold a value of their kind as it is, or else refuse it. */
  private static final Map<String, TypeKind> EXACT_CASTS =
      Map.of(
          "SMALLINT", TypeKind.SMALLINT,
          "INT", TypeKind.INTEGER,
          "INTEGER", TypeKind.INTEGER,
          "BIGINT", TypeKind.BIGINT,
          "VARCHAR", TypeKind.VARCHAR,
          "BOOLEAN", TypeKind.BOOLEAN,
          "DATE", TypeKind.DATE,
          "UUID", TypeKind.UUID);

  private static final HepProgram PUSH_DOWN =
      HepProgram.builder()
          .addRuleCollection(
              Stream.<RelRule<?>>of(
                      CoreRules.FILTER_INTO_JOIN,
                      CoreRules.JOIN_CONDITION_PUSH,
                      CoreRules.FILTER_PROJECT_TRANSPOSE,
                      CoreRules.FILTER_AGGREGATE_TRANSPOSE,
                      CoreRules.FILTER_MERGE,
                      CoreRules.PROJECT_MERGE)
                  .map(rule -> rule.config.withRelBuilderFactory(RelNodes.BUILDER_FACTORY).toRule())
                  .toList())
          .build();

  private final BridgedStatement statement;
  private final SqlTokens tokens;
  private final List<Term> values = new ArrayList<>();
  private final Map<Term, TypeKind> casts = new HashMap<>();
  private boolean hasAmbiguousAlias;

  SqlToAlgebraConverter(BridgedStatement statement) {
    this.statement = statement;
    this.tokens = statement.tokens();
  }

  /** The constant or parameter that one of Calcite's parameters stands for. */
  Term value(RexDynamicParam parameter) {
    return values.get(parameter.getIndex());
  }

  /** The first token of the mention that a scan reads, or -1 if it reads a WITH query. */
  static int mentionOf(TableScan scan) {
    String name = name(scan.getTable());
    return name.startsWith(PREFIX) ? Integer.parseInt(name.substring(PREFIX.length())) : -1;
  }

  static String name(RelOptTable table) {
    return requireNonNull(Iterables.getLast(table.getQualifiedName()));
  }

  /** The kind that a parameter is cast to before it is compared, if it is. */
  @Nullable TypeKind cast(Term value) {
    return casts.get(value);
  }

  boolean hasCasts() {
    return !casts.isEmpty();
  }

  /**
   * Drops a cast that Calcite has added to compare two integers or two texts. The statement's own
   * casts are hidden from it.
   */
  static RexNode withoutCoercion(RexNode node) {
    if (!node.isA(SqlKind.CAST)) {
      return node;
    }
    RexNode operand = ((RexCall) node).getOperands().get(0);
    return (SqlTypeUtil.isIntType(node.getType()) && SqlTypeUtil.isIntType(operand.getType()))
            || (SqlTypeUtil.isCharacter(node.getType())
                && SqlTypeUtil.isCharacter(operand.getType()))
        ? operand
        : node;
  }

  static RelNode pushDown(RelNode query) {
    HepPlanner planner = new HepPlanner(PUSH_DOWN, null, true, null, RelOptCostImpl.FACTORY);
    planner.setRoot(query);
    return planner.findBestExp();
  }

  /** The statement's query, or null if it uses syntax that only the backend knows. */
  @Nullable RelNode plan() {
    int start =
        IntStream.range(0, tokens.size())
            .filter(
                at ->
                    tokens.word(at).matches("SELECT|WITH|TABLE")
                        && !tokens.is(at - 1, "CREATE")
                        && !tokens.is(at - 1, "TEMPORARY"))
            .findFirst()
            .orElse(-1);
    Map<Integer, SqlTokens.Edit> asQuery = writeAsQuery();
    start = tokens.word(0).matches("UPDATE|DELETE|MERGE") ? (asQuery.isEmpty() ? -1 : 0) : start;
    if (start < 0
        || !statement.questionMarks().isEmpty()
        || IntStream.range(0, tokens.size())
            .anyMatch(at -> ORDER_DEPENDENT.matcher(tokens.word(at)).matches())) {
      return null;
    }
    while (tokens.is(start - 1, "(")) {
      start--;
    }
    CalciteSchema root = CalciteSchema.createRootSchema(false, false);
    String text = tokens.rewrite(start, tokens.size(), edits(start, root, asQuery)::get);
    try {
      return hasAmbiguousAlias ? null : convert(text, root);
    } catch (SqlParseException | RuntimeException | AssertionError e) {
      // Calcite's failure is ignored, since only the backend decides whether a statement is valid.
      CancellationCheck.poll();
      return null;
    }
  }

  /**
   * Edits that turn a DELETE or an UPDATE into a query for the rows that it changes, or none if
   * there are no such edits.
   */
  private Map<Integer, SqlTokens.Edit> writeAsQuery() {
    List<Integer> topLevel =
        IntStream.iterate(
                0,
                at -> at < tokens.size(),
                at -> (tokens.is(at, "(") ? tokens.closingParenthesis(at) : at) + 1)
            .boxed()
            .toList();
    int set = topLevel.stream().filter(at -> tokens.is(at, "SET")).findFirst().orElse(-1);
    int where = topLevel.stream().filter(at -> tokens.is(at, "WHERE")).findFirst().orElse(-1);
    if (where < 0 || statement.ruleReferences().keySet().stream().anyMatch(at -> at < where)) {
      return Map.of();
    }
    if (tokens.is(0, "UPDATE")
        && set > 0
        && topLevel.stream().noneMatch(at -> tokens.is(at, "FROM"))) {
      return Map.of(
          0, SqlTokens.Edit.spaced(0, "SELECT 1 FROM"), set, SqlTokens.Edit.spaced(where - 1, ""));
    }
    return tokens.is(0, "DELETE") && tokens.is(1, "FROM")
        ? Map.of(0, SqlTokens.Edit.spaced(0, "SELECT 1"))
        : Map.of();
  }

  private RelNode convert(String text, CalciteSchema root) throws SqlParseException {
    IdentifierCasing casing = statement.session().casing();
    SqlConformance conformance =
        new SqlDelegatingConformance(SqlConformanceEnum.LENIENT) {
          @Override
          public boolean shouldConvertRaggedUnionTypesToVarying() {
            return true;
          }

          @Override
          public boolean isBangEqualAllowed() {
            return true;
          }

          @Override
          public boolean isPercentRemainderAllowed() {
            return true;
          }
        };
    SqlNode query =
        SqlParser.create(
                text,
                SqlParser.config()
                    .withConformance(conformance)
                    .withCaseSensitive(!casing.ignoresCase())
                    .withUnquotedCasing(
                        casing.toUpper()
                            ? Casing.TO_UPPER
                            : casing.toLower() ? Casing.TO_LOWER : Casing.UNCHANGED))
            .parseQuery();
    JavaTypeFactoryImpl types =
        new JavaTypeFactoryImpl(RelTypes.TYPE_SYSTEM) {
          @Override
          public Charset getDefaultCharset() {
            return UTF_8;
          }
        };
    CalciteCatalogReader catalog =
        new CalciteCatalogReader(
            root,
            List.of(),
            types,
            CalciteConnectionConfig.DEFAULT.set(
                CalciteConnectionProperty.CASE_SENSITIVE, String.valueOf(!casing.ignoresCase())));
    SqlValidator validator =
        SqlValidatorUtil.newValidator(
            new LenientOperators(),
            catalog,
            types,
            SqlValidator.Config.DEFAULT.withConformance(conformance).withIdentifierExpansion(true));
    RelOptCluster cluster =
        RelOptCluster.create(new HepPlanner(HepProgram.builder().build()), new RexBuilder(types));
    SqlToRelConverter converter =
        new SqlToRelConverter(
            null,
            validator,
            catalog,
            cluster,
            StandardConvertletTable.INSTANCE,
            SqlToRelConverter.config()
                .withInSubQueryThreshold(Integer.MAX_VALUE)
                .withRelBuilderFactory(RelNodes.BUILDER_FACTORY)
                .withRemoveSortInSubQuery(false)
                .addRelBuilderConfigTransform(
                    config -> config.withSimplify(false).withSimplifyValues(false)));
    return pushDown(converter.convertQuery(validator.validate(query), false, true).project());
  }

  private Map<Integer, SqlTokens.Edit> edits(
      int start, CalciteSchema root, Map<Integer, SqlTokens.Edit> given) {
    Map<Integer, SqlTokens.Edit> edits = new HashMap<>(given);
    Set<String> columnNames = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    for (TableReferences.Mention mention : statement.tableReferences().tables()) {
      List<Column> columns = columns(mention);
      if (columns != null) {
        columns.forEach(column -> columnNames.add(column.name()));
        root.add(
            PREFIX + mention.first(),
            new AbstractTable() {
              @Override
              public RelDataType getRowType(RelDataTypeFactory factory) {
                return RelTypes.rowType(factory, columns);
              }
            });
        String alias =
            mention.aliased() || tokens.is(mention.first() - 1, "TABLE")
                ? ""
                : " AS \"" + mention.name().text().replace("\"", "\"\"") + "\"";
        edits.put(
            mention.first(),
            SqlTokens.Edit.spaced(mention.last(), "\"" + PREFIX + mention.first() + "\"" + alias));
      }
    }
    this.hasAmbiguousAlias =
        NameQuoter.hidesColumnInGroup(tokens, columnNames, statement.session().casing());
    NameQuoter.quoteReservedNames(tokens, columnNames, statement.session().casing())
        .forEach(edits::putIfAbsent);
    Deque<Boolean> inList = new ArrayDeque<>(List.of(false));
    for (int at = start; at < tokens.size(); at++) {
      if (tokens.is(at, "CAST") && tokens.is(at + 1, "(")) {
        at = hideCast(at, edits);
      } else if (edits.containsKey(at) && (tokens.is(at, "AS") || given.containsKey(at))) {
        // Calcite does not see the type of a cast, nor the assignments of an UPDATE.
        at = requireNonNull(edits.get(at)).last();
        continue;
      } else if (tokens.is(at, "(")) {
        inList.push(tokens.is(at - 1, "IN") && !tokens.is(at + 1, "SELECT"));
      } else if (tokens.is(at, ")") && inList.size() > 1) {
        inList.pop();
      }
      Integer parameter = statement.parameters().get(at);
      Object constant = isCompared(at, inList.getFirst()) ? constant(at) : null;
      if (parameter != null || constant != null) {
        values.add(
            parameter != null
                ? new Term.Parameter(parameter, tokens.span(at))
                : Term.Constant.of(constant, tokens.span(at)));
        edits.put(at, SqlTokens.Edit.spaced(at, "?"));
      }
    }
    return edits;
  }

  /**
   * Calcite drops a cast that changes nothing by its own types, though the backend's may round. So
   * a cast becomes a function that it does not know, or a parameter whose value is checked later.
   * Gives the last token that has been dealt with.
   */
  private int hideCast(int at, Map<Integer, SqlTokens.Edit> edits) {
    int close = tokens.closingParenthesis(at + 1);
    Integer parameter = statement.parameters().get(at + 2);
    TypeKind kind = EXACT_CASTS.get(tokens.word(at + 4));
    if (parameter != null && kind != null && close == at + 5) {
      Term value = new Term.Parameter(parameter, tokens.span(at + 2));
      values.add(value);
      casts.put(value, kind);
      edits.put(at, SqlTokens.Edit.spaced(close, "?"));
      return close;
    }
    for (int as = at + 2;
        as < close;
        as = (tokens.is(as, "(") ? tokens.closingParenthesis(as) : as) + 1) {
      if (tokens.is(as, "AS")) {
        edits.put(at, SqlTokens.Edit.spaced(at, '"' + PREFIX + "cast\""));
        edits.put(as, SqlTokens.Edit.spaced(close - 1, ""));
        break;
      }
    }
    return at;
  }

  private @Nullable List<Column> columns(TableReferences.Mention mention) {
    RuleReference reference = statement.ruleReferences().get(mention.first());
    if (reference != null) {
      return reference.columns();
    }
    StoredTable table = statement.catalog().find(mention.schema(), mention.name());
    if (table == null) {
      return null;
    }
    return table.columns().stream()
        .map(column -> new Column(column.name(), requireNonNullElse(column.type(), Type.ANY)))
        .toList();
  }

  /** Whether the token alone is what a name is compared with. */
  private boolean isCompared(int at, boolean inList) {
    boolean ends =
        tokens.kind(at + 1) == StatementLexer.Kind.END
            || tokens.kind(at + 1) == StatementLexer.Kind.WORD
            || tokens.is(at + 1, ")")
            || tokens.is(at + 1, ",");
    return (ends
            && ((tokens.word(at - 1).matches("[=<>]|LIKE")
                    && (tokens.isName(at - 2)
                        || (tokens.word(at - 2).matches("[<>!]") && tokens.isName(at - 3))))
                || tokens.is(at - 1, "BETWEEN")
                || (tokens.is(at - 1, "AND") && tokens.is(at - 3, "BETWEEN"))
                || (inList && tokens.word(at - 1).matches("[(,]"))))
        || (BEFORE_OPERAND.contains(tokens.word(at - 1))
            && tokens.is(at + 1, "=")
            && tokens.isName(at + 2));
  }

  private @Nullable Object constant(int at) {
    String text = tokens.span(at).text();
    if (tokens.kind(at) == StatementLexer.Kind.TEXT) {
      return text.startsWith("'") || text.startsWith("$") ? tokens.content(at).text() : null;
    }
    if (text.matches("\\d{1,18}")) {
      return Long.valueOf(text);
    }
    return text.matches("\\d{1,50}\\.\\d{1,50}") ? new BigDecimal(text) : null;
  }
}
