package org.hornbridge.cli.output;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The result of EXPLAIN WHY, drawn as a tree or as a graph. Its rows come parents first. */
record ProofPrinter(List<Node> nodes) {
  private static final List<String> HEADERS =
      List.of("NODE", "PARENT", "FACT", "RULE", "SOURCE_LINE");

  /** A deeper proof is not indented further, so that its size stays linear. */
  private static final int MAX_INDENTS = 40;

  /** A root has the parent 0, and a node without a rule has the line 0. */
  record Node(int number, int parent, String fact, @Nullable String rule, int line) {
    String reason() {
      return rule == null ? "" : line == 0 ? rule : "line " + line + ": " + rule;
    }
  }

  static boolean isProof(ResultSet rows) throws SQLException {
    return ResultPrinter.name(rows).equals("proof") && ResultPrinter.headers(rows).equals(HEADERS);
  }

  static ProofPrinter read(ResultSet rows) throws SQLException {
    List<Node> nodes = new ArrayList<>();
    while (rows.next()) {
      nodes.add(
          new Node(
              rows.getInt(1),
              rows.getInt(2),
              rows.getString(3),
              rows.getString(4),
              rows.getInt(5)));
    }
    return new ProofPrinter(nodes);
  }

  Stream<String> tree() {
    Map<Integer, Integer> lastChild = new HashMap<>();
    nodes.forEach(node -> lastChild.put(node.parent, node.number));
    boolean numbers = nodes.stream().anyMatch(node -> node.line == 0 && node.rule != null);
    Map<Integer, String> indents = new HashMap<>();
    List<String> lines = new ArrayList<>();
    for (Node node : nodes) {
      String indent = indents.getOrDefault(node.parent, "");
      boolean last = lastChild.getOrDefault(node.parent, 0) == node.number;
      boolean deep = indent.length() >= 3 * MAX_INDENTS;
      indents.put(node.number, node.parent == 0 || deep ? indent : indent + (last ? "   " : "│  "));
      lines.add(
          indent
              + (node.parent == 0
                  ? ""
                  : deep ? "(under " + node.parent + ") " : last ? "└─ " : "├─ ")
              + (numbers || indent.length() >= 3 * (MAX_INDENTS - 1) ? node.number + ". " : "")
              + node.fact
              + (node.rule == null ? "" : "   [" + node.reason() + "]"));
    }
    return lines.stream();
  }

  /** In Graphviz's language, with an arrow from each premise to what it proves. */
  Stream<String> graph() {
    return Stream.of(
            Stream.of("digraph proof {", "  rankdir=BT;", "  node [shape=box];"),
            nodes.stream()
                .map(
                    node ->
                        "  n"
                            + node.number
                            + " [label=\""
                            + escaped(node.fact)
                            + (node.rule == null
                                ? "\", style=rounded];"
                                : "\\n" + escaped(node.reason()) + "\"];")),
            nodes.stream()
                .filter(node -> node.parent != 0)
                .map(node -> "  n" + node.number + " -> n" + node.parent + ";"),
            Stream.of("}"))
        .flatMap(Function.identity());
  }

  private static String escaped(String text) {
    return TablePrinter.escapeControlCharacters(text)
        .replace("\\", "\\\\")
        .replace("\"", "\\\"")
        .replace("&", "&amp;");
  }
}
