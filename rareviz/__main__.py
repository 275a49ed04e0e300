from rareviz.cli import main

raise SystemExit(main())
