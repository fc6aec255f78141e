package org.hornbridge.diagnostic;

/** The kinds of error and warning, each with its SQLState. */
public enum ErrorKind {
  WARNING("01000"),
  MISSING_PARAMETER("07001"),
  UNSUPPORTED("42000"),
  BAD_VALUE("22023"),
  BAD_CONVERSION("22018"),
  BAD_DATETIME("22007"),
  OVERFLOW("22003"),
  INEXACT("22003"),
  TOO_LONG("22001"),
  DIVISION_BY_ZERO("22012"),
  NOT_MONOTONE("22000"),
  ASSERTION("23000"),
  KEY_EXISTS("23505"),
  INVARIANT("23513"),
  READ_ONLY("25006"),
  HAS_DEPENDENTS("2BP01"),
  FUNCTION_FAILED("38000"),
  NEWER_FORMAT("55000"),
  UNFINISHED("55006"),
  DISK_FULL("53100"),
  ALREADY_EXISTS("42S01"),
  BAD_FILE("22P04"),
  FILE_ACCESS("42501"),
  NO_FILE("58P01"),
  CANNOT_WRITE("58030"),
  DUPLICATE("42710"),
  SYNTAX("42601"),
  UNKNOWN_RELATION("42S02"),
  UNKNOWN_COLUMN("42S22"),
  UNKNOWN_FUNCTION("42883"),
  AMBIGUOUS_NAME("42702"),
  ARITY("42802"),
  TYPE_CLASH("42804"),
  UNBOUND_VARIABLE("42703"),
  BAD_AGGREGATE("42803"),
  NOT_STRATIFIED("42P19"),
  BAD_STATEMENT("42000"),
  LIMIT("54000"),
  TOO_COMPLEX("54001"),
  OVER_MEMORY_BUDGET("54000"),
  OUT_OF_MEMORY("54000"),
  CANCELLED("57014"),
  TIMED_OUT("57014"),
  INTERNAL("XX000");

  private final String sqlState;

  ErrorKind(String sqlState) {
    this.sqlState = sqlState;
  }

  public String sqlState() {
    return sqlState;
  }

  /** Whether the statement is too complex, exceeded a resource limit, or was cancelled. */
  public boolean isLimit() {
    return sqlState.startsWith("54") || sqlState.startsWith("57");
  }

  /** Whether one row's values caused the error, as opposed to the program or a resource limit. */
  public boolean isDataError() {
    return sqlState.startsWith("22") || this == FUNCTION_FAILED;
  }
}
