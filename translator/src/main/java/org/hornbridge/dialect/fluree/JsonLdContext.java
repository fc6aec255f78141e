package org.hornbridge.dialect.fluree;

import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.jspecify.annotations.Nullable;

/**
 * A JSON-LD context, which maps terms and prefixes to IRIs.
 *
 * @param vocabulary the IRI that a property or a type without a prefix is relative to
 */
record JsonLdContext(Map<String, Definition> terms, String base, String vocabulary) {
  static final JsonLdContext EMPTY = new JsonLdContext(Map.of(), "", "");

  /** Fluree's own examples use these prefixes without defining them. */
  private static final Map<String, String> DEFAULT_PREFIXES =
      Map.of(
          "f",
          RdfTerms.FLUREE,
          "rdf",
          RdfTerms.RDF,
          "rdfs",
          "http://www.w3.org/2000/01/rdf-schema#",
          "owl",
          "http://www.w3.org/2002/07/owl#",
          "xsd",
          RdfTerms.XSD);

  /**
   * A term definition: its IRI, and the type that it coerces strings to, if any. Neither is
   * expanded yet.
   */
  record Definition(String iri, @Nullable String type, boolean isList, boolean isReverse) {}

  /** This context, extended by the object's {@code @context} if it has one. */
  JsonLdContext extendedBy(SpannedJson object) {
    SpannedJson own = object.get("@context");
    JsonLdContext result = own != null && own.value() == null ? EMPTY : this;
    for (SpannedJson part : own == null ? List.<SpannedJson>of() : own.items()) {
      result = result.with(part);
    }
    return result;
  }

  private JsonLdContext with(SpannedJson part) {
    if (part.value() instanceof String address) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED,
          part.span(),
          "the remote context " + address + " is not fetched",
          "Write its prefixes into @context.");
    }
    Map<String, Definition> more = new LinkedHashMap<>(terms);
    part.fields()
        .forEach(
            (name, node) -> {
              if (name.startsWith("@") && !name.matches("@(base|vocab|version)")) {
                throw node.unsupported(name + " in a context");
              }
              if (node.value() == null) {
                more.remove(name);
              } else if (!name.startsWith("@")) {
                more.put(name, define(name, node));
              }
            });
    SpannedJson newBase = part.get("@base");
    SpannedJson newVocabulary = part.get("@vocab");
    return new JsonLdContext(
        more,
        newBase == null ? base : newBase.text(),
        newVocabulary == null ? vocabulary : newVocabulary.text());
  }

  private static Definition define(String name, SpannedJson node) {
    if (!node.isObject()) {
      return new Definition(node.text(), null, false, false);
    }
    node.checkKeys("@id", "@type", "@container", "@reverse");
    SpannedJson iri = node.fields().getOrDefault("@reverse", node.get("@id"));
    SpannedJson type = node.get("@type");
    SpannedJson container = node.get("@container");
    if (container != null && !container.text().matches("@list|@set")) {
      throw container.unsupported("the container " + container.text());
    }
    return new Definition(
        iri == null ? name : iri.text(),
        type == null ? null : type.text(),
        container != null && container.text().equals("@list"),
        node.get("@reverse") != null);
  }

  Definition definition(String key) {
    return terms.getOrDefault(key, new Definition(key, null, false, false));
  }

  /**
   * Expands the name of a property, a class or a datatype to an IRI, or an alias to its keyword.
   */
  String expandProperty(String name) {
    return expand(definition(name).iri(), vocabulary.isEmpty() ? base : vocabulary);
  }

  /** Expands a node's identifier to an IRI. */
  String expandIdentifier(String name) {
    return expand(name, base);
  }

  private String expand(String name, String relativeTo) {
    String iri = name;
    // A prefix may be defined in terms of another. The step limit guards against cycles.
    for (int step = 0; step <= terms.size(); step++) {
      int colon = iri.indexOf(':');
      if (iri.startsWith("@") || iri.startsWith("_:") || iri.startsWith("://", colon)) {
        break;
      }
      if (colon < 0) {
        return relativeTo + iri;
      }
      String prefix = iri.substring(0, colon);
      String expansion =
          terms.containsKey(prefix) ? terms.get(prefix).iri : DEFAULT_PREFIXES.get(prefix);
      if (expansion == null) {
        break;
      }
      iri = expansion + iri.substring(colon + 1);
      if (expansion.startsWith(prefix + ":")) {
        break;
      }
    }
    return iri;
  }

  /**
   * The prefixes for {@link #compact}, as alternating IRIs and abbreviations, longest IRI first.
   */
  List<String> abbreviations() {
    Map<String, String> all =
        new TreeMap<>(
            Comparator.comparingInt(String::length)
                .reversed()
                .thenComparing(Comparator.naturalOrder()));
    terms.forEach(
        (name, term) -> {
          if (term.iri.matches(".*[/#:]")) {
            all.putIfAbsent(expandProperty(name), name + ":");
          }
        });
    Stream.of(base, vocabulary)
        .filter(iri -> !iri.isEmpty())
        .forEach(iri -> all.putIfAbsent(iri, ""));
    return all.entrySet().stream()
        .flatMap(each -> Stream.of(each.getKey(), each.getValue()))
        .toList();
  }

  static String compact(String iri, List<?> abbreviations) {
    for (int i = 0; i < abbreviations.size(); i += 2) {
      String start = (String) abbreviations.get(i);
      if (iri.startsWith(start) && iri.length() > start.length()) {
        return abbreviations.get(i + 1) + iri.substring(start.length());
      }
    }
    return iri;
  }

  /** This context as a self-contained JSON tree. */
  Map<String, Object> toTree() {
    Map<String, Object> tree = new HashMap<>();
    terms.forEach(
        (name, term) -> {
          Map<String, Object> parts =
              new HashMap<>(Map.of(term.isReverse ? "@reverse" : "@id", term.iri));
          if (term.type != null) {
            parts.put("@type", term.type);
          }
          if (term.isList) {
            parts.put("@container", "@list");
          }
          tree.put(name, parts.keySet().equals(Set.of("@id")) ? term.iri : parts);
        });
    Map.of("@base", base, "@vocab", vocabulary)
        .forEach(
            (key, iri) -> {
              if (!iri.isEmpty()) {
                tree.put(key, iri);
              }
            });
    return tree;
  }
}
