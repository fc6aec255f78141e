package org.hornbridge.session;

import java.util.List;
import org.hornbridge.backend.RuleViewDefinition;

/** A rule set as it is stored: its text, and the names of its views and invariants. */
public record StoredRuleSet(
    String schema,
    String name,
    String dialect,
    String text,
    List<String> views,
    List<String> invariants) {
  public boolean hasSameName(StoredRuleSet other) {
    return schema.equals(other.schema) && name.equals(other.name);
  }

  StoredRuleSet inSchema(String other) {
    return new StoredRuleSet(other, name, dialect, text, views, invariants);
  }

  RuleViewDefinition.RuleSetText content() {
    return new RuleViewDefinition.RuleSetText(name, dialect, text);
  }
}
