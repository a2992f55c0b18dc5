// The EVP interface that replaces this one would add megabytes to a static program. This file holds nothing
// else, so that a program without long keys does not link MD5 at all.
#define OPENSSL_SUPPRESS_DEPRECATED
#include <openssl/md5.h>

#include <wirecall/cdr/detail/key_form.hpp>

namespace wirecall::cdr::detail {

KeyHash md5(Bytes bytes) {
  KeyHash digest;
  MD5_CTX context;
  MD5_Init(&context);
  MD5_Update(&context, bytes.data(), bytes.size());
  MD5_Final(digest.data(), &context);
  return digest;
}

}  // namespace wirecall::cdr::detail
