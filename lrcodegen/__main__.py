from lrcodegen.cli import main

main()
