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
import org.hornbridge.catalog.Name;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.souffle.Node.Form;
import org.hornbridge.files.Folders;
import org.hornbridge.function.Logic;
import org.hornbridge.function.StandardAggregate;
import org.hornbridge.program.Declaration;
import org.hornbridge.program.Destination;
import org.hornbridge.program.Literal;
import org.hornbridge.program.Query;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Surroundings;
import org.hornbridge.program.Term;
import org.jspecify.annotations.Nullable;

/** Lowers .input, .output, .printsize and .limitsize. */
final class Directives {
  private final Declarations declarations;
  private final Functors functors;
  private final Surroundings surroundings;
  private final ProgramLowering program;
  private final boolean numbersSymbols;
  private final Map<String, List<Declaration.Invocation>> inputs = new HashMap<>();
  private final Map<String, Long> limits = new HashMap<>();
  private final List<Query> queries = new ArrayList<>();
  private final Set<List<String>> seen = new HashSet<>();

  Directives(
      Declarations declarations,
      Functors functors,
      Surroundings surroundings,
      ProgramLowering program,
      boolean numbersSymbols) {
    this.declarations = declarations;
    this.functors = functors;
    this.surroundings = surroundings;
    this.program = program;
    this.numbersSymbols = numbersSymbols;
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

  void add(Node directive) {
    FileFormat format = FileFormat.of(directive);
    if (!seen.add(List.of(format.kind(), directive.text())) && format.kind().endsWith("size")) {
      throw new DatalogException(
          Fault.DUPLICATE,
          directive.span(),
          directive.text() + " has a ." + format.kind() + " directive already",
          null);
    }
    if (format.kind().equals("input")) {
      input(directive, format);
    } else if (format.kind().equals("limitsize")) {
      String size = format.options().getOrDefault("n", "");
      if (!size.matches("\\d{1,18}")) {
        throw format.refusal(".limitsize needs a size, as in (n=100)");
      }
      limits.put(directive.text(), Long.valueOf(size));
    } else if (format.kind().equals("printsize") || format.channel().equals("stdoutprintsize")) {
      size(directive, format);
    } else {
      output(directive, format);
    }
  }

  private void input(Node directive, FileFormat format) {
    Folders folders = surroundings.folders();
    if (folders.input() != null) {
      surroundings.onceOnly().set(true);
    }
    boolean piped = format.channel().equals("stdin");
    if (piped && folders.fenced()) {
      throw format.refusal("only the command line can read standard input");
    }
    Path file = piped ? null : folders.findInput(format.fileName());
    if (piped || file != null) {
      FactReader reader =
          new FactReader(
              file,
              file == null ? "standard input" : folders.shown(file),
              format,
              new FactText(declarations, functors.words()),
              declarations.columns(directive.text()),
              numbersSymbols ? functors::ordinal : symbol -> {});
      inputs
          .computeIfAbsent(directive.text(), name -> new ArrayList<>())
          .add(new Declaration.Invocation(reader, List.of(), List.of(), directive.span()));
      return;
    }
    for (Name table : List.of(Name.exact(format.name()), Name.of(format.name()))) {
      List<String> columns =
          format.options().containsKey("filename") ? null : surroundings.tables().columns(table);
      if (columns != null) {
        table(directive, table, columns);
        return;
      }
    }
    if (!format.is("no-warn")) {
      throw new DatalogException(
          Fault.UNKNOWN_RELATION,
          directive.span(),
          "the input %s is missing: there is no fact file %s%s"
              .formatted(
                  directive.text(),
                  format.fileName(),
                  format.options().containsKey("filename")
                      ? ""
                      : ", and no table or view of that name"),
          folders.fenced()
              ? "Fact files are read from the folder of the files setting."
              : "-F names the folder of the fact files.");
    }
  }

  /**
   * Reads a table's columns by the attributes' names if it has them all, and otherwise in order.
   */
  private void table(Node directive, Name table, List<String> columns) {
    Span span = directive.span();
    List<Node> attributes = declarations.relation(directive.text()).children(Form.ATTRIBUTE);
    List<TypeSet> types = declarations.columns(directive.text());
    boolean byName =
        attributes.stream()
            .allMatch(attribute -> columns.stream().anyMatch(attribute.text()::equalsIgnoreCase));
    List<Literal.Argument> arguments =
        attributes.stream()
            .map(
                attribute ->
                    new Literal.Argument(
                        byName ? Name.of(attribute.text()) : null,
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
                new RelationName.Named(Name.STORED, table, span),
                arguments,
                Logic.EQUAL,
                null,
                span)));
  }

  private void output(Node directive, FileFormat format) {
    Folders folders = surroundings.folders();
    Writer console = folders.console();
    FactWriter writer =
        new FactWriter(
            format,
            List.copyOf(
                Node.names(declarations.relation(directive.text()).children(Form.ATTRIBUTE))),
            functors.words());
    boolean printsAll = !folders.fenced() && Path.of("-").equals(folders.output());
    boolean printed = printsAll || format.channel().equals("stdout");
    Path file = printed ? null : folders.findOutput(format.fileName());
    if (file != null) {
      ask(directive, new Destination.Export(rows -> writer.writeFile(file, rows)));
    }
    if (printed && console != null) {
      ask(directive, new Destination.Export(rows -> writer.print(console, printsAll, rows)));
    } else if ((file == null || folders.fenced())
        && seen.add(List.of("result", directive.text()))) {
      ask(directive, Destination.RESULT);
    }
  }

  private void ask(Node directive, Destination destination) {
    queries.add(Query.all(directive.text(), ProgramLowering.whole(directive), destination));
  }

  private void size(Node directive, FileFormat format) {
    Span span = directive.span();
    RelationName.Named size = RelationName.Named.internal("size " + queries.size(), span);
    Literal all =
        Literal.Atom.positional(
            ProgramLowering.whole(directive),
            Collections.nCopies(
                declarations.columns(directive.text()).size(), new Term.Wildcard(span)),
            Logic.EQUAL);
    program
        .rules()
        .add(
            new Rule(
                size,
                List.of(
                    new Rule.Output(
                        Name.of("size"),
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
                ? Destination.RESULT
                : new Destination.Export(
                    rows ->
                        console.append(format.name() + "\t" + rows.next().get(0) + "\n").flush())));
  }
}
