# yaml-language-server: $schema=schemas/review.schema.json
title: A worked review of published studies
confidence: 95%
