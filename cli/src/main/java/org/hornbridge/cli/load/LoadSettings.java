package org.hornbridge.cli.load;

import java.nio.charset.Charset;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the user has said about the files. Null leaves a thing to be detected. */
public record LoadSettings(
    @Nullable Charset encoding,
    @Nullable Character delimiter,
    @Nullable DecimalMark decimal,
    @Nullable DateOrder dates,
    @Nullable Boolean header,
    @Nullable Integer skip,
    Set<String> nulls,
    List<String> texts,
    boolean pad,
    Existing existing) {
  /** What parts a number from its fraction. */
  public enum DecimalMark {
    POINT,
    COMMA
  }

  /** How to read 01/02/2026. */
  public enum DateOrder {
    DMY,
    MDY
  }

  /** What to do if the table has rows. */
  public enum Existing {
    REFUSE,
    APPEND,
    REPLACE
  }
}
