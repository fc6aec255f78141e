<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.hornbridge</groupId>
    <artifactId>hornbridge</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>hornbridge-driver</artifactId>
  <description>The JDBC driver.</description>

  <dependencies>
    <dependency>
      <groupId>org.hornbridge</groupId>
      <artifactId>hornbridge-planner</artifactId>
    </dependency>
    <dependency>
      <groupId>org.hornbridge</groupId>
      <artifactId>hornbridge-h2-backend</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.calcite.avatica</groupId>
      <artifactId>avatica-core</artifactId>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>net.jqwik</groupId>
      <artifactId>jqwik</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
