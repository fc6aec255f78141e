package org.hornbridge.dialect.dh;

import static java.util.stream.Collectors.joining;

import com.google.common.collect.Sets;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.grammar.DhParser;
import org.hornbridge.program.Declaration;
import org.hornbridge.program.Literal;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.ProofDisplay;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.RowRetention;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;
import org.hornbridge.value.Type;
import org.hornbridge.value.ValueText;

/**
 * The relations of a program. One that no rule derives reads the distinct rows of the table with
 * the same name.
 */
final class DeclaredRelations {
  static final String ATOM = "atom";
  private static final List<String> ATOM_COLUMNS = List.of("observation", "predicate", "value");
  private static final Map<String, Type> TYPES =
      Map.of("text", Type.TEXT, "int", Type.BIGINT, "float", Type.DOUBLE, "bool", Type.BOOLEAN);

  private final ParserSupport syntax;
  private final ParseContext.Tables tables;
  private final Map<String, Declaration> declared = new LinkedHashMap<>();
  private final Map<String, RelationName.Named> heads = new LinkedHashMap<>();
  private final Map<String, Rule> tableRules = new LinkedHashMap<>();

  DeclaredRelations(ParserSupport syntax, ParseContext.Tables tables) {
    this.syntax = syntax;
    this.tables = tables;
  }

  void declare(DhParser.DeclarationContext context) {
    RelationName.Named name = name(context.name());
    List<String> columns =
        context.column().stream().map(column -> column.name(0).getText()).toList();
    List<Type> types = context.column().stream().map(column -> type(column.name(1))).toList();
    if (Set.copyOf(columns).size() < columns.size()) {
      throw new DatalogException(
          ErrorKind.DUPLICATE,
          name.span(),
          "two columns of " + name.name().text() + " have the same name",
          null);
    }
    Declaration earlier =
        declared.putIfAbsent(
            name.key(), new Declaration(name, columns, types, RowRetention.DISTINCT));
    if (earlier != null) {
      throw new DatalogException(
          ErrorKind.DUPLICATE,
          name.span(),
          name.key() + " is declared already, at " + earlier.relation().span().position(),
          null);
    }
  }

  void markDerived(DhParser.NameContext head) {
    if (head.getText().equals(ATOM) || TermReader.isHelper(head)) {
      throw new DatalogException(
          ErrorKind.BAD_STATEMENT,
          syntax.span(head),
          "no rule can derive " + head.getText(),
          "Atoms come from the table atom, and helpers are Java functions.");
    }
    heads.putIfAbsent(head.getText(), name(head));
  }

  /** Resolves an atom's relation, and adds a rule to read its table if it is not derived. */
  RelationName.Named resolve(DhParser.NameContext context, int arity) {
    RelationName.Named name = name(context);
    if (!heads.containsKey(name.key())) {
      Declaration declaration =
          declared.computeIfAbsent(name.key(), key -> implicitDeclaration(name, arity));
      tableRules.computeIfAbsent(name.key(), key -> tableRule(declaration));
    }
    return name;
  }

  /** The declared type of a column, or NULL if it has none. */
  Type type(String relation, int column) {
    Declaration declaration = declared.get(relation);
    return declaration == null || column >= declaration.types().size()
        ? Type.NULL
        : declaration.types().get(column);
  }

  /** The derived relations, keyed by view name. */
  Map<Identifier, RelationName.Named> derivedViews() {
    Map<Identifier, RelationName.Named> views = new LinkedHashMap<>();
    Sets.union(declared.keySet(), heads.keySet()).stream()
        .filter(heads::containsKey)
        .forEach(name -> views.put(new Identifier(name, name.contains(".")), heads.get(name)));
    return views;
  }

  Collection<Rule> tableRules() {
    return tableRules.values();
  }

  List<Declaration> declarations(Span text) {
    if (declared.isEmpty()) {
      return heads.isEmpty() ? List.of(Declaration.placeholder(text)) : List.of();
    }
    return declared.values().stream()
        .map(
            each ->
                heads.containsKey(each.relation().key())
                    ? each
                    : each.withProofDisplay(
                        new ProofDisplay.Custom(
                            row ->
                                each.relation().key()
                                    + row.stream()
                                        .map(ValueText::literal)
                                        .collect(joining(", ", "(", ")")),
                            true)))
        .toList();
  }

  private static Declaration implicitDeclaration(RelationName.Named name, int arity) {
    List<String> columns =
        name.key().equals(ATOM)
            ? ATOM_COLUMNS
            : IntStream.rangeClosed(1, arity).mapToObj(i -> "#" + i).toList();
    return new Declaration(
        name, columns, Collections.nCopies(columns.size(), Type.NULL), RowRetention.DISTINCT);
  }

  /**
   * Builds the rule that reads a relation's table. Columns are matched by name if the table has all
   * the declared ones, and otherwise by position.
   */
  private Rule tableRule(Declaration relation) {
    String name = relation.relation().key();
    Span span = relation.relation().span();
    List<String> stored = tables.columns(Identifier.of(name));
    int dot = stored == null ? name.lastIndexOf('.') : -1;
    boolean byName =
        stored != null
            && relation.columns().stream()
                .allMatch(column -> stored.stream().anyMatch(column::equalsIgnoreCase));
    List<Literal.Argument> arguments =
        relation.columns().stream()
            .map(
                column ->
                    new Literal.Argument(
                        byName ? Identifier.of(column) : null,
                        new Term.Variable(column, span),
                        span))
            .toList();
    RelationName.Named table =
        new RelationName.Named(
            dot < 0 ? Identifier.STORED_MARKER : Identifier.of(name.substring(0, dot)),
            Identifier.of(name.substring(dot + 1)),
            span);
    return new Rule(
        relation.relation(),
        IntStream.range(0, arguments.size())
            .mapToObj(
                i ->
                    Rule.Output.of(
                        DeclaredTypeCasts.cast(
                            relation.types().get(i), arguments.get(i).term(), true)))
            .toList(),
        List.of(new Literal.Atom(table, arguments, ConditionOperator.EQUAL, null, span)),
        span);
  }

  private Type type(DhParser.NameContext name) {
    Type type = TYPES.get(name.getText());
    if (type == null) {
      throw new DatalogException(
          ErrorKind.SYNTAX,
          syntax.span(name),
          "there is no type named " + name.getText(),
          "The types are text, int, float and bool.");
    }
    return type;
  }

  private RelationName.Named name(DhParser.NameContext name) {
    return new RelationName.Named(null, Identifier.exact(name.getText()), syntax.span(name));
  }
}
