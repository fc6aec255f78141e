package org.hornbridge.dialect.souffle;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hornbridge.dialect.souffle.AstNode.Kind;

/** The names and types of the fields of a tuple or a record in a JSON file. */
record JsonSchema(
    List<String> names, List<TypeSet> types, Declarations declarations, MachineWords words) {
  static JsonSchema of(
      AstNode relation, Declarations declarations, MachineWords words, IoOptions ioOptions) {
    List<TypeSet> types = declarations.columnTypes(relation.text());
    Set<TypeSet> seen = new HashSet<>();
    for (Deque<TypeSet> pending = new ArrayDeque<>(types); !pending.isEmpty(); ) {
      TypeSet type = pending.pop();
      if (type.typeAttribute() == TypeAttribute.BRANCH) {
        throw ioOptions.unsupported("JSON cannot hold the algebraic data type " + type);
      }
      if (type.typeAttribute() == TypeAttribute.RECORD && seen.add(type)) {
        pending.addAll(declarations.recordFields(type));
      }
    }
    return new JsonSchema(
        List.copyOf(AstNode.names(relation.children(Kind.ATTRIBUTE))), types, declarations, words);
  }

  JsonSchema ofRecord(TypeSet type) {
    return new JsonSchema(
        declarations.recordFieldNames(type), declarations.recordFields(type), declarations, words);
  }
}
