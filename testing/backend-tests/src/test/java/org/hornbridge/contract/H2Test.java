package org.hornbridge.contract;

import java.sql.SQLException;
import org.hornbridge.driver.TestDatabase;

class H2Test extends TransactionalContract {
  @Override
  String create() {
    return "jdbc:datalog:h2:mem:contract";
  }

  @Override
  long scratchTables(TestDatabase session) throws SQLException {
    return session
        .rows("SELECT table_name FROM information_schema.tables WHERE table_type LIKE '%TEMPORARY'")
        .size();
  }
}
