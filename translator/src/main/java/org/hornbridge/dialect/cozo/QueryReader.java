package org.hornbridge.dialect.cozo;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.diagnostic.SpellingSuggestions;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.grammar.CozoParser;
import org.hornbridge.program.ChainOperation;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Program;
import org.hornbridge.program.Query;
import org.hornbridge.program.QueryDestination;
import org.hornbridge.program.RowRetention;
import org.hornbridge.program.Term;
import org.jspecify.annotations.Nullable;

/** Reads one query: its rules, and then its options. */
final class QueryReader {
  private final ParserSupport syntax;
  private final ParseContext surroundings;
  private final TermReader constants;
  private final RuleReader rules;
  private final int parameterCount;
  private final Span span;
  private final List<Query.Ordering> order = new ArrayList<>();
  private final Map<String, Double> settings = new HashMap<>();
  private ChainOperation.Assertion assertion = ChainOperation.Assertion.NOTHING;
  private CozoParser.@Nullable ChangeContext change;
  private boolean returning;

  /** If {@code values} is null, parameters are allowed only in the bodies of inline rules. */
  QueryReader(
      ParserSupport syntax,
      ParseContext parseContext,
      List<CozoParser.ItemContext> items,
      List<String> parameters,
      @Nullable List<@Nullable Object> values) {
    this.syntax = syntax;
    this.surroundings = parseContext;
    this.span = syntax.span(items.get(0)).to(syntax.span(items.get(items.size() - 1)));
    this.parameterCount = parseContext.firstParameter() + parameters.size();
    this.constants =
        new TermReader(
            syntax,
            parseContext,
            values == null ? List.of() : parameters,
            requireNonNullElse(values, List.of()));
    this.rules =
        new RuleReader(
            syntax,
            parseContext,
            new TermReader(syntax, parseContext, parameters, null),
            constants,
            items.stream()
                .map(CozoParser.ItemContext::definition)
                .filter(Objects::nonNull)
                .toList());
    items.stream()
        .map(CozoParser.ItemContext::option)
        .filter(Objects::nonNull)
        .forEach(this::option);
  }

  Program program() {
    Term limit = count("limit");
    // Without an order any rows will do, so evaluation can stop at the limit.
    RowRetention retention =
        limit != null && order.isEmpty()
            ? new RowRetention.First(
                (long) (settings.getOrDefault("limit", 0.0) + settings.getOrDefault("offset", 0.0)))
            : RowRetention.DISTINCT;
    return rules.program(
        retention,
        entry ->
            new Query(
                "",
                entry,
                order.isEmpty()
                    ? List.of(
                        new Query.Ordering(new Term.Variable(rules.headers().get(0), span), false))
                    : order,
                limit,
                count("offset"),
                QueryDestination.RESULT),
        parameterCount);
  }

  ChainOperation.Ask ask() {
    if (rules.headers().isEmpty() && change == null) {
      throw CozoFrontEnd.noEntry(span);
    }
    if (returning && (change == null || change.verb.getText().matches("create|replace|ensure.*"))) {
      throw new DatalogException(
          ErrorKind.BAD_STATEMENT,
          span,
          ":returning goes with :put, :insert, :update, :rm or :delete",
          null);
    }
    return new ChainOperation.Ask(
        rules.headers().isEmpty() ? null : program(),
        assertion,
        change == null
            ? null
            : new MutationReader(syntax, constants, surroundings, rules.headers())
                .read(change, returning),
        millis("timeout"),
        millis("sleep"),
        span);
  }

  private @Nullable Term count(String setting) {
    Double rows = settings.get(setting);
    return rows == null ? null : TermReader.constant(rows.longValue(), span);
  }

  private long millis(String setting) {
    return (long) Math.ceil(1000 * settings.getOrDefault(setting, 0.0));
  }

  private void option(CozoParser.OptionContext option) {
    Span where = syntax.span(option);
    if (option instanceof CozoParser.SortContext sort) {
      sort.sortKey()
          .forEach(
              key ->
                  order.add(
                      new Query.Ordering(
                          new Term.Variable(key.output().getText(), syntax.span(key.output())),
                          key.getText().startsWith("-"))));
    } else if (option instanceof CozoParser.ChangeContext written) {
      if (change != null) {
        throw new DatalogException(
            ErrorKind.BAD_STATEMENT,
            where,
            "a query can change only one stored relation",
            "Chain queries: { ... } { ... }.");
      }
      change = written;
    } else if (option instanceof CozoParser.AssertionContext written) {
      if (assertion != ChainOperation.Assertion.NOTHING
          || !written.name().getText().matches("none|some")) {
        throw new DatalogException(
            ErrorKind.SYNTAX,
            where,
            "syntax error: a query may have :assert none or :assert some, once",
            null);
      }
      assertion =
          ChainOperation.Assertion.valueOf(written.name().getText().toUpperCase(Locale.ROOT));
    } else if (option instanceof CozoParser.SettingContext setting) {
      setting(setting.WORD().getText(), constants.value(setting.expression()), where);
    } else {
      returning = true;
    }
  }

  private void setting(String name, @Nullable Object value, Span where) {
    BuiltinArguments arguments = new BuiltinArguments(":" + name, Collections.singletonList(value));
    try {
      switch (name) {
        case "limit", "offset" -> settings.put(name, (double) arguments.integer(0));
        case "timeout", "sleep" -> settings.put(name, arguments.floating(0));
        // This is only a hint, which does not affect the result.
        case "disable_magic_rewrite" -> arguments.truth(0);
        default ->
            throw new DatalogException(
                ErrorKind.SYNTAX,
                "there is no option :" + name,
                SpellingSuggestions.suggest(
                    name,
                    List.of(
                        "limit", "offset", "timeout", "sleep", "sort", "assert", "create", "put"),
                    "See the manual for the options."));
      }
      if (!(settings.getOrDefault(name, 0.0) >= 0)) {
        throw arguments.needs("a number that is not negative", value);
      }
    } catch (DatalogException e) {
      throw e.at(where);
    }
  }
}
