package org.hornbridge.dialect.souffle;

import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.souffle.AstNode.Kind;
import org.hornbridge.files.FileAccess;
import org.hornbridge.function.ArithmeticOperator;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.Procedure;
import org.hornbridge.function.StandardAggregate;
import org.hornbridge.program.Declaration;
import org.hornbridge.program.Literal;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Query;
import org.hornbridge.program.QueryDestination;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;
import org.jspecify.annotations.Nullable;

/** Lowers .input, .output, .printsize and .limitsize. */
final class DirectiveLowering {
  private final Declarations declarations;
  private final Functors functors;
  private final ParseContext parseContext;
  private final ProgramLowering program;
  private final boolean usesOrd;
  private final Map<String, List<Declaration.Invocation>> inputs = new HashMap<>();
  private final Map<String, Long> limits = new HashMap<>();
  private final List<Query> queries = new ArrayList<>();
  private final Set<List<String>> seen = new HashSet<>();

  DirectiveLowering(
      Declarations declarations,
      Functors functors,
      ParseContext parseContext,
      ProgramLowering program,
      boolean usesOrd) {
    this.declarations = declarations;
    this.functors = functors;
    this.parseContext = parseContext;
    this.program = program;
    this.usesOrd = usesOrd;
  }

  List<Query> queries() {
    return queries;
  }

  List<Declaration.Invocation> inputFiles(String relation) {
    return inputs.getOrDefault(relation, List.of());
  }

  @Nullable Long limit(String relation) {
    return limits.get(relation);
  }

  boolean isInput(String relation) {
    return seen.contains(List.of("input", relation));
  }

  void add(AstNode directive) {
    IoOptions ioOptions = IoOptions.of(directive);
    if (!seen.add(List.of(ioOptions.kind(), directive.text()))
        && ioOptions.kind().endsWith("size")) {
      throw new DatalogException(
          ErrorKind.DUPLICATE,
          directive.span(),
          directive.text() + " has a ." + ioOptions.kind() + " directive already",
          null);
    }
    if (ioOptions.kind().equals("input")) {
      lowerInput(directive, ioOptions);
    } else if (ioOptions.kind().equals("limitsize")) {
      String size = ioOptions.options().getOrDefault("n", "");
      if (!size.matches("\\d{1,18}")) {
        throw ioOptions.unsupported(".limitsize needs a size, as in (n=100)");
      }
      limits.put(directive.text(), Long.valueOf(size));
    } else if (ioOptions.kind().equals("printsize")
        || ioOptions.ioType().equals("stdoutprintsize")) {
      lowerPrintSize(directive, ioOptions);
    } else {
      lowerOutput(directive, ioOptions);
    }
  }

  private void lowerInput(AstNode directive, IoOptions ioOptions) {
    FileAccess fileAccess = parseContext.fileAccess();
    if (fileAccess.input() != null) {
      parseContext.singleUse().set(true);
    }
    boolean fromStdin = ioOptions.isConsole();
    if (fromStdin && fileAccess.sandboxed()) {
      throw ioOptions.unsupported("only the command line can read standard input");
    }
    Path file = fromStdin ? null : fileAccess.findInput(ioOptions.fileName());
    if (fromStdin || file != null) {
      String name = file == null ? "standard input" : fileAccess.displayPath(file);
      Procedure reader =
          ioOptions.isJson()
              ? new JsonFactReader(
                  file,
                  name,
                  jsonSchema(directive, ioOptions),
                  usesOrd ? functors::ordinal : symbol -> {})
              : new FactReader(
                  file,
                  name,
                  ioOptions,
                  new FactFieldParser(declarations, functors.words()),
                  declarations.columnTypes(directive.text()),
                  usesOrd ? functors::ordinal : symbol -> {});
      inputs
          .computeIfAbsent(directive.text(), relation -> new ArrayList<>())
          .add(new Declaration.Invocation(reader, List.of(), List.of(), directive.span()));
      return;
    }
    for (Identifier table :
        List.of(Identifier.exact(ioOptions.name()), Identifier.of(ioOptions.name()))) {
      List<String> columns =
          ioOptions.options().containsKey("filename") ? null : parseContext.tables().columns(table);
      if (columns != null) {
        readTable(directive, table, columns);
        return;
      }
    }
    if (!ioOptions.isEnabled("no-warn") && !parseContext.flags().pragmas().containsKey("no-warn")) {
      throw new DatalogException(
          ErrorKind.UNKNOWN_RELATION,
          directive.span(),
          "the input %s is missing: there is no fact file %s%s"
              .formatted(
                  directive.text(),
                  ioOptions.fileName(),
                  ioOptions.options().containsKey("filename")
                      ? ""
                      : ", and no table or view of that name"),
          fileAccess.sandboxed()
              ? "Fact files are read from the folder of the files setting."
              : "-F names the folder of the fact files.");
    }
  }

  /**
   * Matches a table's columns to the attributes by name if it has them all, and otherwise by
   * position.
   */
  private void readTable(AstNode directive, Identifier table, List<String> columns) {
    Span span = directive.span();
    List<AstNode> attributes = declarations.relation(directive.text()).children(Kind.ATTRIBUTE);
    List<TypeSet> types = declarations.columnTypes(directive.text());
    boolean byName =
        attributes.stream()
            .allMatch(attribute -> columns.stream().anyMatch(attribute.text()::equalsIgnoreCase));
    List<Literal.Argument> arguments =
        attributes.stream()
            .map(
                attribute ->
                    new Literal.Argument(
                        byName ? Identifier.of(attribute.text()) : null,
                        new Term.Variable(attribute.text(), span),
                        span))
            .toList();
    program.add(
        program.baseRelation(directive),
        IntStream.range(0, types.size())
            .mapToObj(
                i ->
                    new Term.Call(
                        functors.coerceTo(types.get(i).typeAttribute()),
                        List.of(arguments.get(i).term()),
                        span))
            .toList(),
        List.of(
            new Literal.Atom(
                new RelationName.Named(Identifier.STORED_MARKER, table, span),
                arguments,
                ConditionOperator.EQUAL,
                null,
                span)));
  }

  private void lowerOutput(AstNode directive, IoOptions ioOptions) {
    FileAccess fileAccess = parseContext.fileAccess();
    Writer console = fileAccess.console();
    FactWriter writer =
        new FactWriter(
            ioOptions,
            List.copyOf(
                AstNode.names(declarations.relation(directive.text()).children(Kind.ATTRIBUTE))),
            functors.words());
    boolean printsAll = !fileAccess.sandboxed() && Path.of("-").equals(fileAccess.output());
    boolean printed = printsAll || ioOptions.isConsole();
    JsonFactWriter json =
        ioOptions.isJson() && !printsAll
            ? new JsonFactWriter(
                jsonSchema(directive, ioOptions),
                "object".equals(ioOptions.options().get("format")))
            : null;
    Path file = printed ? null : fileAccess.findOutput(ioOptions.fileName());
    if (file != null) {
      addQuery(
          directive,
          new QueryDestination.Export(
              json != null
                  ? rows -> json.writeFile(file, rows)
                  : rows -> writer.writeFile(file, rows)));
    }
    if (printed && console != null) {
      addQuery(
          directive,
          new QueryDestination.Export(
              json != null
                  ? rows -> json.write(console, rows)
                  : rows -> writer.print(console, printsAll, rows)));
    } else if ((file == null || fileAccess.sandboxed())
        && seen.add(List.of("result", directive.text()))) {
      addQuery(directive, QueryDestination.RESULT);
    }
  }

  private JsonSchema jsonSchema(AstNode directive, IoOptions ioOptions) {
    return JsonSchema.of(
        declarations.relation(directive.text()), declarations, functors.words(), ioOptions);
  }

  private void addQuery(AstNode directive, QueryDestination destination) {
    queries.add(
        Query.all(directive.text(), ProgramLowering.visibleRelation(directive), destination));
  }

  private void lowerPrintSize(AstNode directive, IoOptions ioOptions) {
    Span span = directive.span();
    RelationName.Named size = RelationName.Named.internal("size " + queries.size(), span);
    RelationName.Named classes = program.classesRelation(directive);
    Term any = new Term.Wildcard(span);
    Term group = new Term.Variable("class", span);
    Term members = new Term.Variable("members", span);
    Term one = Term.Constant.of(true, span);
    if (classes == null) {
      addAggregate(
          size,
          List.of(),
          StandardAggregate.COUNT,
          one,
          ProgramLowering.visibleRelation(directive),
          Collections.nCopies(declarations.columnTypes(directive.text()).size(), any));
    } else {
      // Each member is paired with every member of its class.
      RelationName.Named sizes = RelationName.Named.internal("class sizes " + queries.size(), span);
      addAggregate(
          sizes, List.of(group), StandardAggregate.COUNT, one, classes, List.of(any, group));
      addAggregate(
          size,
          List.of(),
          StandardAggregate.SUM,
          new Term.Call(ArithmeticOperator.MULTIPLY, List.of(members, members), span),
          sizes,
          List.of(group, members));
      // A sum of no rows would be NULL.
      program
          .rules()
          .add(
              new Rule(
                  size,
                  List.of(
                      new Rule.Output(
                          Identifier.of("size"),
                          StandardAggregate.SUM,
                          Term.Constant.of(0L, span),
                          span)),
                  List.of(),
                  span));
    }
    Writer console = parseContext.fileAccess().console();
    queries.add(
        Query.all(
            directive.text(),
            size,
            console == null
                ? QueryDestination.RESULT
                : new QueryDestination.Export(
                    rows ->
                        console
                            .append(ioOptions.name() + "\t" + rows.next().get(0) + "\n")
                            .flush())));
  }

  private void addAggregate(
      RelationName.Named head,
      List<Term> keys,
      StandardAggregate function,
      Term value,
      RelationName.Named read,
      List<Term> terms) {
    List<Rule.Output> outputs = new ArrayList<>(keys.stream().map(Rule.Output::of).toList());
    outputs.add(new Rule.Output(Identifier.of("size"), function, value, head.span()));
    program
        .rules()
        .add(
            new Rule(
                head,
                outputs,
                List.of(Literal.Atom.positional(read, terms, ConditionOperator.EQUAL)),
                head.span()));
  }
}
