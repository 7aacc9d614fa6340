# Fails if the tests differ from SHA256SUMS, a solution is not as declared, or `check` warns.
# Set the project's variable OLYMPACK_GIT to the address that you cloned olympack from.
olympack:
  image: rust:1
  script:
    - cargo install --locked --git "${OLYMPACK_GIT:?set this variable}" olympack
    # It fails where the runner cannot confine a merge request's programs.
    - olympack doctor
    - olympack check --locked --strict --html audit.html
  artifacts:
    when: always
    paths: [audit.html]
