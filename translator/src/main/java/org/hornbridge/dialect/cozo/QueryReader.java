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
  private final ParseContext parseContext;
  private final TermReader constantReader;
  private final RuleReader ruleReader;
  private final int parameterCount;
  private final Span span;
  private final List<Query.Ordering> order = new ArrayList<>();
  private final Map<String, Double> settings = new HashMap<>();
  private ChainOperation.Assertion assertion = ChainOperation.Assertion.UNCHECKED;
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
    this.parseContext = parseContext;
    this.span = syntax.span(items.get(0)).to(syntax.span(items.get(items.size() - 1)));
    this.parameterCount = parseContext.firstParameter() + parameters.size();
    this.constantReader =
        new TermReader(
            syntax,
            parseContext,
            values == null ? List.of() : parameters,
            requireNonNullElse(values, List.of()));
    this.ruleReader =
        new RuleReader(
            syntax,
            parseContext,
            new TermReader(syntax, parseContext, parameters, null),
            constantReader,
            items.stream()
                .map(CozoParser.ItemContext::definition)
                .filter(Objects::nonNull)
                .toList());
    items.stream()
        .map(CozoParser.ItemContext::option)
        .filter(Objects::nonNull)
        .forEach(this::readOption);
  }

  Program program() {
    Term limit = rowCount("limit");
    // Without an order any rows will do, so evaluation can stop at the limit.
    RowRetention retention =
        limit != null && order.isEmpty()
            ? new RowRetention.First(
                (long) (settings.getOrDefault("limit", 0.0) + settings.getOrDefault("offset", 0.0)))
            : RowRetention.DISTINCT;
    return ruleReader.program(
        retention,
        entry ->
            new Query(
                "",
                entry,
                order.isEmpty()
                    ? List.of(
                        new Query.Ordering(
                            new Term.Variable(ruleReader.headers().get(0), span), false))
                    : order,
                limit,
                rowCount("offset"),
                QueryDestination.RESULT),
        parameterCount);
  }

  ChainOperation.RunQuery chainOperation() {
    if (ruleReader.headers().isEmpty() && change == null) {
      throw CozoFrontEnd.missingEntryRule(span);
    }
    if (returning && (change == null || change.verb.getText().matches("create|replace|ensure.*"))) {
      throw new DatalogException(
          ErrorKind.BAD_STATEMENT,
          span,
          ":returning goes with :put, :insert, :update, :rm or :delete",
          null);
    }
    return new ChainOperation.RunQuery(
        ruleReader.headers().isEmpty() ? null : program(),
        assertion,
        change == null
            ? null
            : new MutationReader(syntax, constantReader, parseContext, ruleReader.headers())
                .read(change, returning),
        millis("timeout"),
        millis("sleep"),
        span);
  }

  private @Nullable Term rowCount(String setting) {
    Double rows = settings.get(setting);
    return rows == null ? null : TermReader.constant(rows.longValue(), span);
  }

  private long millis(String setting) {
    return (long) Math.ceil(1000 * settings.getOrDefault(setting, 0.0));
  }

  private void readOption(CozoParser.OptionContext option) {
    Span optionSpan = syntax.span(option);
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
            optionSpan,
            "a query can change only one stored relation",
            "Chain queries: { ... } { ... }.");
      }
      change = written;
    } else if (option instanceof CozoParser.AssertionContext written) {
      if (assertion != ChainOperation.Assertion.UNCHECKED
          || !written.name().getText().matches("none|some")) {
        throw new DatalogException(
            ErrorKind.SYNTAX,
            optionSpan,
            "syntax error: a query may have :assert none or :assert some, once",
            null);
      }
      assertion =
          ChainOperation.Assertion.valueOf(written.name().getText().toUpperCase(Locale.ROOT));
    } else if (option instanceof CozoParser.SettingContext setting) {
      readSetting(
          setting.WORD().getText(), constantReader.evaluate(setting.expression()), optionSpan);
    } else {
      returning = true;
    }
  }

  private void readSetting(String name, @Nullable Object value, Span optionSpan) {
    BuiltinArguments arguments = new BuiltinArguments(":" + name, Collections.singletonList(value));
    try {
      switch (name) {
        case "limit", "offset" -> settings.put(name, (double) arguments.integer(0));
        case "timeout", "sleep" -> settings.put(name, arguments.floating(0));
        // This is only a hint, which does not affect the result.
        case "disable_magic_rewrite" -> arguments.bool(0);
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
        throw arguments.badArgument("a number that is not negative", value);
      }
    } catch (DatalogException e) {
      throw e.at(optionSpan);
    }
  }
}
