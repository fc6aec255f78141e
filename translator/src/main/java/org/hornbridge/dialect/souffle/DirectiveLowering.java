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
import org.hornbridge.dialect.souffle.AstNode.Form;
import org.hornbridge.files.FileAccess;
import org.hornbridge.function.LogicalOperator;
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
  private final ParseContext surroundings;
  private final ProgramLowering program;
  private final boolean numbersSymbols;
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
    this.surroundings = parseContext;
    this.program = program;
    this.numbersSymbols = usesOrd;
  }

  List<Query> queries() {
    return queries;
  }

  List<Declaration.Invocation> files(String relation) {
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
      input(directive, ioOptions);
    } else if (ioOptions.kind().equals("limitsize")) {
      String size = ioOptions.options().getOrDefault("n", "");
      if (!size.matches("\\d{1,18}")) {
        throw ioOptions.refusal(".limitsize needs a size, as in (n=100)");
      }
      limits.put(directive.text(), Long.valueOf(size));
    } else if (ioOptions.kind().equals("printsize")
        || ioOptions.channel().equals("stdoutprintsize")) {
      size(directive, ioOptions);
    } else {
      output(directive, ioOptions);
    }
  }

  private void input(AstNode directive, IoOptions ioOptions) {
    FileAccess fileAccess = surroundings.folders();
    if (fileAccess.input() != null) {
      surroundings.onceOnly().set(true);
    }
    boolean piped = ioOptions.channel().equals("stdin");
    if (piped && fileAccess.fenced()) {
      throw ioOptions.refusal("only the command line can read standard input");
    }
    Path file = piped ? null : fileAccess.findInput(ioOptions.fileName());
    if (piped || file != null) {
      FactReader reader =
          new FactReader(
              file,
              file == null ? "standard input" : fileAccess.shown(file),
              ioOptions,
              new FactFieldParser(declarations, functors.words()),
              declarations.columns(directive.text()),
              numbersSymbols ? functors::ordinal : symbol -> {});
      inputs
          .computeIfAbsent(directive.text(), name -> new ArrayList<>())
          .add(new Declaration.Invocation(reader, List.of(), List.of(), directive.span()));
      return;
    }
    for (Identifier table :
        List.of(Identifier.exact(ioOptions.name()), Identifier.of(ioOptions.name()))) {
      List<String> columns =
          ioOptions.options().containsKey("filename") ? null : surroundings.tables().columns(table);
      if (columns != null) {
        table(directive, table, columns);
        return;
      }
    }
    if (!ioOptions.is("no-warn")) {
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
          fileAccess.fenced()
              ? "Fact files are read from the folder of the files setting."
              : "-F names the folder of the fact files.");
    }
  }

  /**
   * Matches a table's columns to the attributes by name if it has them all, and otherwise by
   * position.
   */
  private void table(AstNode directive, Identifier table, List<String> columns) {
    Span span = directive.span();
    List<AstNode> attributes = declarations.relation(directive.text()).children(Form.ATTRIBUTE);
    List<TypeSet> types = declarations.columns(directive.text());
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
        program.given(directive),
        IntStream.range(0, types.size())
            .mapToObj(
                i ->
                    new Term.Call(
                        functors.accept(types.get(i).sort()),
                        List.of(arguments.get(i).term()),
                        span))
            .toList(),
        List.of(
            new Literal.Atom(
                new RelationName.Named(Identifier.STORED, table, span),
                arguments,
                LogicalOperator.EQUAL,
                null,
                span)));
  }

  private void output(AstNode directive, IoOptions ioOptions) {
    FileAccess fileAccess = surroundings.folders();
    Writer console = fileAccess.console();
    FactWriter writer =
        new FactWriter(
            ioOptions,
            List.copyOf(
                AstNode.names(declarations.relation(directive.text()).children(Form.ATTRIBUTE))),
            functors.words());
    boolean printsAll = !fileAccess.fenced() && Path.of("-").equals(fileAccess.output());
    boolean printed = printsAll || ioOptions.channel().equals("stdout");
    Path file = printed ? null : fileAccess.findOutput(ioOptions.fileName());
    if (file != null) {
      ask(directive, new QueryDestination.Export(rows -> writer.writeFile(file, rows)));
    }
    if (printed && console != null) {
      ask(directive, new QueryDestination.Export(rows -> writer.print(console, printsAll, rows)));
    } else if ((file == null || fileAccess.fenced())
        && seen.add(List.of("result", directive.text()))) {
      ask(directive, QueryDestination.RESULT);
    }
  }

  private void ask(AstNode directive, QueryDestination destination) {
    queries.add(Query.all(directive.text(), ProgramLowering.whole(directive), destination));
  }

  private void size(AstNode directive, IoOptions ioOptions) {
    Span span = directive.span();
    RelationName.Named size = RelationName.Named.internal("size " + queries.size(), span);
    Literal all =
        Literal.Atom.positional(
            ProgramLowering.whole(directive),
            Collections.nCopies(
                declarations.columns(directive.text()).size(), new Term.Wildcard(span)),
            LogicalOperator.EQUAL);
    program
        .rules()
        .add(
            new Rule(
                size,
                List.of(
                    new Rule.Output(
                        Identifier.of("size"),
                        StandardAggregate.COUNT,
                        Term.Constant.of(true, span),
                        span)),
                List.of(all),
                span));
    Writer console = surroundings.folders().console();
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
}
