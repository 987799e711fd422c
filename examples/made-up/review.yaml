# yaml-language-server: $schema=../../schemas/review.schema.json
title: "A MADE-UP review: does a gel prevent pain after a tooth is pulled?"
measures: [rr, or]
