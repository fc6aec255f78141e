package org.hornbridge.program;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Parts that run in order, all or none. Each is understood only when its turn comes, since it may
 * depend on tables that an earlier one defines. The last gives the result.
 *
 * @param writes whether any part changes rows
 * @param defines whether any part creates, drops or renames something
 */
public record QueryChain(List<Link> links, int parameterCount, boolean writes, boolean defines) {
  /** One part. */
  public interface Link {
    ChainOperation lower(ParseContext surroundings, List<@Nullable Object> parameters);
  }
}
